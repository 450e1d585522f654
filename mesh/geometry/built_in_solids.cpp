#include "mesh/geometry/built_in_solids.hpp"

#include <gmsh.h>

#include <algorithm>
#include <map>

#include "mesh/geometry/hole_checks.hpp"
#include "mesh/geometry/plate_sides.hpp"
#include "mesh/import/file_model.hpp"

namespace wallflux::mesh {
namespace {

namespace occ = gmsh::model::occ;

/// The power of ten in which a part of this size measures 100 to 1000.
double model_unit(double size) { return std::pow(10.0, std::floor(std::log10(size)) - 2); }

Vec3 centre_of(int dimension, int tag) {
  Vec3 centre;
  if (dimension == 0) {
    std::vector<double> position;
    gmsh::model::getValue(0, tag, {}, position);
    return {position[0], position[1], position[2]};
  }
  occ::getCenterOfMass(dimension, tag, centre.x, centre.y, centre.z);
  return centre;
}

int add_slot(const Plate& plate, const Hole& slot, double unit) {
  const double low = plate.min.y - slot.width;
  const double high = plate.max.y + slot.width;
  const auto corner = [&](double y, double side) {
    return occ::addPoint((slot_middle(slot, y) + side * slot.width / 2) / unit, y / unit, 0);
  };
  const std::vector corners{corner(low, -1), corner(low, 1), corner(high, 1), corner(high, -1)};
  std::vector<int> lines(4);
  for (int i = 0; i < 4; ++i) {
    lines[i] = occ::addLine(corners[i], corners[(i + 1) % 4]);
  }
  return occ::addPlaneSurface({occ::addCurveLoop(lines)});
}

int add_block(const Plate& plate, int dimension, double unit) {
  const Vec3 low = plate.min / unit;
  const Vec3 size = (plate.max - plate.min) / unit;
  if (dimension == 1) {
    const int bottom = occ::addPoint(low.x, 0, 0);
    return occ::addLine(bottom, occ::addPoint(low.x + size.x, 0, 0));
  }
  return dimension == 2 ? occ::addRectangle(low.x, low.y, 0, size.x, size.y)
                        : occ::addBox(low.x, low.y, low.z, size.x, size.y, size.z);
}

/// The surface of the plate that holds a face, judged by the face's centre of mass.
std::string plate_surface_at(const Geometry& geometry, const std::vector<Hole>& holes,
                             const Vec3& centre) {
  const Plate& plate = *geometry.plate;
  for (int axis = geometry.dimension - 1; axis >= 0; --axis) {
    const double tolerance = 1e-7 * (plate.max[axis] - plate.min[axis]);
    const bool high = std::abs(centre[axis] - plate.max[axis]) < tolerance;
    if (high || std::abs(centre[axis] - plate.min[axis]) < tolerance) {
      return axis < geometry.dimension - 1 ? "sides" : (high ? "top" : "bottom");
    }
  }
  const auto remoteness = [&](const Hole& hole) {
    return hole.shape == HoleShape::slot
               ? std::abs(centre.x - slot_middle(hole, centre.y)) / hole.width
               : section_scale(HoleFrame(plate, hole), centre);
  };
  return std::ranges::min_element(holes, {}, remoteness)->name;
}

void cut(const gmsh::vectorpair& bodies, const gmsh::vectorpair& tools) {
  gmsh::vectorpair pieces;
  std::vector<gmsh::vectorpair> origins;
  occ::cut(bodies, tools, pieces, origins);
}

/// A block for each layer, which share their faces.
gmsh::vectorpair add_layers(const Geometry& geometry, double unit) {
  const int up = geometry.dimension - 1;
  const std::vector<Layer> layers = geometry.all_layers();
  gmsh::vectorpair blocks;
  Plate block = *geometry.plate;
  for (const Layer& layer : layers) {
    block.min[up] =
        &layer == &layers.back() ? geometry.plate->min[up] : block.max[up] - layer.thickness;
    blocks.emplace_back(geometry.dimension, add_block(block, geometry.dimension, unit));
    block.max[up] = block.min[up];
  }
  return blocks;
}

void join_layers(int dimension) {
  gmsh::vectorpair bodies;
  gmsh::vectorpair pieces;
  std::vector<gmsh::vectorpair> origins;
  occ::getEntities(bodies, dimension);
  occ::fragment(bodies, {}, pieces, origins);
}

std::string layer_at(const Geometry& geometry, const Vec3& point) {
  const int up = geometry.dimension - 1;
  double depth = geometry.plate->max[up] - point[up];
  const std::vector<Layer> layers = geometry.all_layers();
  return std::find_if(layers.begin(), layers.end() - 1,
                      [&](const Layer& layer) { return (depth -= layer.thickness) < 0; })
      ->name;
}

void name_plate_faces(const Geometry& geometry, const std::vector<Hole>& holes, SolidModel& model) {
  std::vector<std::string> names{"top", "bottom", "sides"};
  names.resize(model.dimension == 1 ? 2 : 3);
  for (const Hole& hole : geometry.holes) {
    names.push_back(hole.name);
  }
  std::map<std::string, std::vector<int>> faces;
  std::vector<Vec3> side_centres;
  for (const int face : entity_tags(model.dimension - 1)) {
    std::vector<int> bodies;
    std::vector<int> edges;
    gmsh::model::getAdjacencies(model.dimension - 1, face, bodies, edges);
    if (bodies.size() < 2) {
      const Vec3 centre = model.unit * centre_of(model.dimension - 1, face);
      const std::string name = plate_surface_at(geometry, holes, centre);
      faces[name].push_back(face);
      if (name == "sides") {
        side_centres.push_back(centre);
      }
    }
  }
  const std::vector<int> sides = std::exchange(faces["sides"], {});
  const std::vector<int> numbers = name_sides(geometry, side_centres, names);
  for (std::size_t i = 0; i < sides.size(); ++i) {
    faces[names[numbers[i]]].push_back(sides[i]);
  }
  for (const std::string& name : names) {
    model.surfaces.push_back({name, faces[name]});
  }
}

}  // namespace

SolidModel build_plate(const Geometry& geometry) {
  const Plate& plate = *geometry.plate;
  const int dimension = geometry.dimension;
  SolidModel model{dimension, model_unit(distance(plate.min, plate.max))};
  std::vector<Hole> holes;
  for (const Hole& hole : geometry.holes) {
    std::ranges::copy(periodic_images(geometry, hole), std::back_inserter(holes));
  }
  gmsh::vectorpair tools;
  for (const Hole& hole : holes) {
    tools.emplace_back(dimension, dimension == 2 ? add_slot(plate, hole, model.unit)
                                                 : add_hole_solid(plate, hole, model.unit));
  }
  const gmsh::vectorpair blocks = add_layers(geometry, model.unit);
  if (!tools.empty()) {
    cut(blocks, tools);
  }
  if (blocks.size() > 1) {
    join_layers(dimension);
  }
  occ::synchronize();
  model.bodies = entity_tags(dimension);
  const auto centre = [&](int body) { return model.unit * centre_of(dimension, body); };
  if (blocks.size() > 1) {
    std::ranges::stable_sort(model.bodies, {},
                             [&](int body) { return -centre(body)[dimension - 1]; });
  }
  for (const int body : model.bodies) {
    model.body_names.push_back(blocks.size() > 1 ? layer_at(geometry, centre(body))
                                                 : geometry.all_layers().front().name);
  }
  name_plate_faces(geometry, holes, model);
  return model;
}

SolidModel build_tube(const Tube& tube) {
  SolidModel model{3, model_unit(std::max(tube.length, tube.outer_diameter))};
  const double length = tube.length / model.unit;
  const auto cylinder = [&](double diameter) {
    return occ::addCylinder(0, 0, 0, length, 0, 0, diameter / 2 / model.unit);
  };
  const int outer = cylinder(tube.outer_diameter);
  cut({{3, outer}}, {{3, cylinder(tube.inner_diameter)}});
  occ::synchronize();
  model.bodies = entity_tags(3);
  model.body_names = {whole_part};
  std::vector<int> walls;
  std::vector<int> ends;
  for (const int face : entity_tags(2)) {
    (std::abs(centre_of(2, face).x / length - 0.5) < 0.25 ? walls : ends).push_back(face);
  }
  std::ranges::sort(walls, {}, [](int face) {
    double area = 0;
    occ::getMass(2, face, area);
    return area;
  });
  model.surfaces = {{"inner", {walls.at(0)}}, {"outer", {walls.at(1)}}, {"ends", ends}};
  return model;
}

}  // namespace wallflux::mesh
