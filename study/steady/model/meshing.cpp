#include "study/steady/model/meshing.hpp"

#include <fmt/format.h>

#include "bem/system.hpp"
#include "core/key.hpp"
#include "core/memory.hpp"
#include "core/words.hpp"
#include "mesh/channel/openings.hpp"
#include "mesh/geometry/plate_sides.hpp"
#include "mesh/import/inspection.hpp"
#include "mesh/surface/part_surface.hpp"
#include "mesh/surface/slotted_plate.hpp"

namespace wallflux::study::steady {
namespace {

std::string mesh_key(const Setup& setup, bool filled) {
  const mesh::Geometry& geometry = setup.geometry;
  Key key;
  key << setup.mesh.refinement << setup.mesh.cells << filled << geometry.dimension
      << geometry.plate.value_or(mesh::Plate{}) << geometry.tube.value_or(mesh::Tube{});
  for (const mesh::Hole& hole : geometry.holes) {
    key << hole.name << hole.shape << hole.exit << hole.width << hole.angle << hole.compound_angle
        << hole.metering_length << hole.lateral_angle << hole.forward_angle;
  }
  for (const mesh::Layer& layer : geometry.layers) {
    key << layer.name << layer.thickness;
  }
  for (const mesh::PeriodicPair& pair : geometry.periodic) {
    key << pair.first << pair.second;
  }
  key << listed(geometry.named_sides);
  for (const std::vector<mesh::Channel>* channels : {&geometry.channels, &geometry.buried}) {
    key << channels->size();
    for (const mesh::Channel& channel : *channels) {
      key << mesh::channel_key(channel);
    }
  }
  if (geometry.file) {
    for (const mesh::BodyChoice& choice : geometry.file->bodies) {
      key << choice.name << fmt::format("{}", fmt::join(choice.numbers, ","));
    }
    key << geometry.file->path.string() << geometry.file->unit << geometry.file->tolerance
        << fmt::format("{}", fmt::join(geometry.file->solids, ","));
    for (const mesh::SurfaceChoice& choice : geometry.file->choices) {
      key << choice.name << choice.box.value_or(mesh::Plate{})
          << fmt::format("{}", fmt::join(choice.numbers, ","));
    }
  }
  return key.text();
}

mesh::SurfaceMesh with_named_sides(mesh::SurfaceMesh mesh, const mesh::Geometry& geometry) {
  const std::vector<int> sides = mesh::elements_of(mesh, mesh::side_surface);
  std::vector<Vec3> centres;
  for (const int e : sides) {
    const mesh::Patch patch(mesh, mesh.elements[e]);
    centres.push_back(patch.point(mesh::centre_of(patch.shape())));
  }
  const std::vector<int> numbers = mesh::name_sides(geometry, centres, mesh.surfaces);
  for (std::size_t i = 0; i < sides.size(); ++i) {
    mesh.elements[sides[i]].surface = numbers[i];
  }
  return mesh;
}

}  // namespace

mesh::SurfaceMesh plate_mesh(const Setup& setup, const SinkOptions* sinks,
                             const std::vector<mesh::SizeLimit>& limits) {
  const mesh::Geometry& geometry = setup.geometry;
  if (has_uniform_grid(sinks)) {
    return with_named_sides(mesh::mesh_plate_grid(geometry, *sinks->dissertation->grid), geometry);
  }
  const mesh::Holes holes = sinks != nullptr ? mesh::Holes::filled : mesh::Holes::open;
  return with_named_sides(geometry.dimension == 2
                              ? mesh::mesh_slotted_plate(geometry, setup.mesh, holes)
                              : mesh::mesh_plate(geometry, setup.mesh, holes, limits),
                          geometry);
}

inverse::VolumeModel volume_model(const Setup& setup, Cache& cache,
                                  const std::vector<mesh::SizeLimit>& limits) {
  const mesh::VolumeMeshOptions options{.refinement = setup.mesh.refinement,
                                        .radial_axis = setup.radial_axis,
                                        .parted = setup.materials.parted(),
                                        .graded = true,
                                        .limits = limits};
  Key key;
  key << mesh_key(setup, false) << setup.radial_axis.value_or(-1);
  for (const mesh::BodyPair& pair : options.parted) {
    key << pair.first << pair.second;
  }
  const auto make = [&] {
    return std::make_unique<fem::Elements>(mesh::make_volume_mesh(setup.geometry, options));
  };
  const std::shared_ptr<const fem::Elements> elements =
      limits.empty() ? cache.find_or_make<fem::Elements>(key.text(), make) : make();
  return {elements, solid_of(setup.materials, *elements, setup.origin)};
}

bool has_uniform_grid(const SinkOptions* sinks) {
  return sinks != nullptr && sinks->dissertation && sinks->dissertation->grid;
}

mesh::SurfaceMesh first_mesh(const Setup& setup, const SinkOptions* sinks, Cache& cache) {
  const mesh::Geometry& geometry = setup.geometry;
  // Before any meshing: a plate has at least this many unknowns, whatever its shape.
  if (geometry.dimension == 3 && geometry.plate) {
    const double holes = static_cast<double>(geometry.holes.size());
    const long least = std::lround((setup.order == bem::Order::constant ? 1 : 9) *
                                   (30 + 60 * holes) * square(setup.mesh.refinement));
    require_memory(setup, least, bem::system_memory(least));
  }
  if (has_uniform_grid(sinks)) {
    return plate_mesh(setup, sinks);
  }
  return *cache.find_or_make<mesh::SurfaceMesh>(mesh_key(setup, sinks != nullptr), [&] {
    return std::make_unique<mesh::SurfaceMesh>(
        geometry.plate ? plate_mesh(setup, sinks)
                       : mesh::with_channels(
                             mesh::mesh_part_surface(geometry, setup.mesh), geometry, setup.mesh,
                             sinks != nullptr ? mesh::Holes::filled : mesh::Holes::open));
  });
}

void require_memory(const Setup& setup, long nodes, double bytes) {
  if (const double available = available_memory(); bytes > available) {
    setup.origin.section("mesh").refuse(
        "refinement",
        fmt::format("the mesh has {} unknowns and needs {:.3g} GB, but {:.3g} GB are free; {}",
                    nodes, bytes / 1e9, available / 1e9,
                    mesh::has_fixed_mesh(setup.geometry)
                        ? "coarsen the mesh file, or set mesh.elements = \"constant\""
                        : "lower mesh.refinement" + mesh::faces_to_blame(setup.geometry)));
  }
}

}  // namespace wallflux::study::steady
