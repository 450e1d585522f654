#include "io/case/geometry_section.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "io/case/channel_section.hpp"
#include "io/case/file_section.hpp"
#include "io/case/hole_section.hpp"
#include "io/case/symmetry.hpp"
#include "mesh/surface/part_surface.hpp"

namespace wallflux::io {
namespace {

void read_plate(const Section& section, mesh::Geometry& geometry) {
  const Section plate = section.section("plate");
  geometry.dimension = static_cast<int>(plate.numbers("min", {}, Measure::length).size());
  if (geometry.dimension < 1 || geometry.dimension > 3) {
    plate.refuse("min", "give one, two or three coordinates; the last is the thickness");
  }
  geometry.plate = read_box(plate, geometry.dimension, false);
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

void read_layers(const Section& section, mesh::Geometry& geometry) {
  for (const Section& entry : section.sections("layer")) {
    if (geometry.file) {
      section.refuse("layer", "layers are for a plate or a tube; in a file, draw and name volumes");
    }
    const std::string name = read_surface_name(entry);
    if (name == mesh::substrate ||
        std::ranges::count(geometry.layers, name, &mesh::Layer::name) > 0) {
      entry.refuse("name",
                   "another layer, or what the layers leave, has this name; choose another");
    }
    geometry.layers.push_back({name, entry.length("thickness")});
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
  if (kind == "tube" && section.has("channel")) {
    section.refuse("channel", "channels go with geometry.plate or geometry.file; remove it");
  }
  for (const char* key : {"surface", "body", "solids", "tolerance", "time_limit"}) {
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
    read_geometry_file(section, geometry);
  }
  read_symmetry(root, geometry);
  if (geometry.plate) {
    read_holes(section, geometry);
    read_plate_channels(section, geometry);
  }
  read_layers(section, geometry);
  read_channel_region(section, geometry);
  return geometry;
}

std::optional<int> read_radial_axis(const Section& root, const mesh::Geometry& geometry) {
  const Section section = root.section("geometry");
  if (!section.has("axisymmetric")) {
    return std::nullopt;
  }
  const bool about_x = section.choice("axisymmetric", {"x", "y"}) == "x";
  if (geometry.tube ? !about_x : geometry.dimension != 2) {
    section.refuse("axisymmetric",
                   "only a part in two dimensions can be revolved, or a tube about \"x\"");
  }
  return about_x ? 1 : 0;
}

mesh::MeshOptions read_mesh_options(const Section& root) {
  const Section section = root.section("mesh");
  mesh::MeshOptions options;
  options.refinement = section.number_or("refinement", 1, {0.1, 100});
  if (section.choice("cells", {"quadrilaterals", "triangles"}, "quadrilaterals") == "triangles") {
    options.cells = mesh::Cells::triangles;
  }
  const Section geometry = root.section("geometry");
  if (geometry.has("file") &&
      mesh::has_fixed_mesh({.file = mesh::GeometryFile{geometry.path("file")}})) {
    for (const char* key : {"refinement", "cells"}) {
      section.ignore(key, "the elements of a .msh file are used as they are; refine it in Gmsh");
    }
  }
  return options;
}

}  // namespace wallflux::io
