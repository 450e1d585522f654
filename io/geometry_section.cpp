#include "io/geometry_section.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "io/hole_section.hpp"

namespace wallflux::io {
namespace {

/// With `flat`, a box may have no thickness along an axis.
mesh::Plate read_box(const Section& box, int dimension, bool flat) {
  const mesh::Plate corners{box.point("min", dimension), box.point("max", dimension)};
  for (int axis = 0; axis < dimension; ++axis) {
    const double extent = corners.max[axis] - corners.min[axis];
    if (extent < 0 || (extent == 0 && !flat)) {
      box.refuse("max", fmt::format("its {} must be greater than that of min, {:g}", "xyz"[axis],
                                    corners.min[axis] / box.length_unit()));
    }
  }
  return corners;
}

void read_plate(const Section& section, mesh::Geometry& geometry) {
  const Section plate = section.section("plate");
  geometry.dimension = static_cast<int>(plate.numbers("min", {}, Measure::length).size());
  if (geometry.dimension < 1 || geometry.dimension > 3) {
    plate.refuse("min", "give one, two or three coordinates; the last is the thickness");
  }
  geometry.plate = read_box(plate, geometry.dimension, false);
  read_holes(section, geometry);
}

mesh::Tube read_tube(const Section& section) {
  const mesh::Tube tube{section.length("length"), section.length("inner_diameter"),
                        section.length("outer_diameter")};
  if (tube.outer_diameter <= tube.inner_diameter) {
    section.refuse("outer_diameter", fmt::format("make it greater than inner_diameter, {:g}",
                                                 tube.inner_diameter / section.length_unit()));
  }
  return tube;
}

mesh::SurfaceChoice read_choice(const Section& entry, int dimension) {
  mesh::SurfaceChoice choice{read_surface_name(entry)};
  if (entry.has("faces") == entry.has("box")) {
    entry.refuse("name",
                 "give either faces = [1, 2] or box = { min = [...], max = [...] }; "
                 "`wallflux check` lists the faces");
  }
  if (entry.has("box")) {
    choice.box = read_box(entry.section("box"), dimension, true);
    choice.where = entry.where("box");
    return choice;
  }
  for (const double number : entry.numbers("faces", {0, 1e9})) {
    if (number != std::floor(number)) {
      entry.refuse("faces", "give whole numbers, as `wallflux check` lists them");
    }
    choice.numbers.push_back(static_cast<int>(number));
  }
  if (choice.numbers.empty()) {
    entry.refuse("faces", "give at least one number; `wallflux check` lists the faces");
  }
  choice.where = entry.where("faces");
  return choice;
}

mesh::Channel read_channel(const Section& entry, int dimension) {
  mesh::Channel channel{read_surface_name(entry), entry.points("centreline", dimension),
                        entry.length("diameter")};
  if (dimension == 2 && channel.centreline.size() != 1) {
    entry.refuse("centreline", "in 2D give the one centre, as [[x, y]]");
  }
  if (dimension == 3 && channel.centreline.size() < 2) {
    entry.refuse("centreline", "give at least two points, from the inlet to the exit");
  }
  if (std::ranges::adjacent_find(channel.centreline) != channel.centreline.end()) {
    entry.refuse("centreline", "a point is given twice in a row; remove one");
  }
  if (entry.has("caps")) {
    channel.caps = entry.texts("caps");
  }
  return channel;
}

void read_file(const Section& section, mesh::Geometry& geometry) {
  geometry.file = mesh::GeometryFile{section.path("file"), section.length_unit()};
  for (const Section& entry : section.sections("surface")) {
    geometry.file->choices.push_back(read_choice(entry, geometry.dimension));
  }
  for (const Section& entry : section.sections("channel")) {
    const mesh::Channel channel = read_channel(entry, geometry.dimension);
    if (std::ranges::count(geometry.channels, channel.name, &mesh::Channel::name) > 0) {
      entry.refuse("name", "another channel has this name; choose a different one");
    }
    geometry.channels.push_back(channel);
  }
}

/// The one of plate, tube and file that is given.
std::string kind_of_part(const Section& root, const Section& section) {
  std::string kind;
  for (const char* key : {"plate", "tube", "file"}) {
    if (section.has(key)) {
      if (!kind.empty()) {
        section.refuse(key, fmt::format("geometry.{} is given too; keep one of them", kind));
      }
      kind = key;
    }
  }
  if (kind.empty()) {
    root.refuse("geometry",
                "the part is missing; give geometry.plate, geometry.tube or geometry.file");
  }
  if (kind != "plate" && section.has("hole")) {
    section.refuse("hole", "holes go through a plate only; in a file of your own, draw them there");
  }
  for (const char* key : {"surface", "channel"}) {
    if (kind != "file" && section.has(key)) {
      section.refuse(key, "this goes with geometry.file only; remove it");
    }
  }
  return kind;
}

}  // namespace

mesh::Geometry read_geometry(const Section& root) {
  const Section section = root.section("geometry");
  const std::string kind = kind_of_part(root, section);
  mesh::Geometry geometry;
  if (kind == "plate") {
    read_plate(section, geometry);
  } else if (kind == "tube") {
    geometry.tube = read_tube(section.section("tube"));
  } else {
    read_file(section, geometry);
  }
  return geometry;
}

mesh::MeshOptions read_mesh_options(const Section& root) {
  const Section section = root.section("mesh");
  mesh::MeshOptions options;
  options.refinement = section.number_or("refinement", 1, {0.1, 100});
  if (section.choice("cells", {"quadrilaterals", "triangles"}, "quadrilaterals") == "triangles") {
    options.cells = mesh::Cells::triangles;
  }
  return options;
}

}  // namespace wallflux::io
