#include "study/steady/model/engine_choice.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "inverse/steady/wall_pieces.hpp"
#include "mesh/geometry/plate_sides.hpp"

namespace wallflux::study::steady {
namespace {

/// The time of boundary elements grows with the cube of a plate's nodes, and that of finite
/// elements hardly faster than their number. They cross at this many holes times the refinement
/// squared. An estimate costs by the nodes of the boundary, of which finite elements need more.
constexpr double least_holes_for_cells = 2;

}  // namespace

std::string beyond_boundary_elements(const Setup& setup) {
  const mesh::Geometry& geometry = setup.geometry;
  const Materials& materials = setup.materials;
  const auto is_cut = [&](const mesh::Hole& hole) {
    return mesh::is_cut(*geometry.plate, geometry.dimension, hole);
  };
  for (const auto& [feature, present] :
       {std::pair("layers", !geometry.layers.empty()),
        std::pair("bodies with their own materials", !materials.named.empty()),
        std::pair("a contact resistance", !materials.contacts.empty()),
        std::pair("an orthotropic conductivity", !materials.common.axes.empty()),
        std::pair("a heat source", materials.common.releases_heat()),
        std::pair("an axis of revolution", setup.radial_axis.has_value()),
        std::pair("periodic surfaces", !geometry.periodic.empty()),
        std::pair("a hole on a plane of symmetry", std::ranges::any_of(geometry.holes, is_cut))}) {
    if (present) {
      return feature;
    }
  }
  return "";
}

std::optional<EngineChoice> demanded_engine(const Setup& setup, const SinkOptions* sinks) {
  const std::string feature = beyond_boundary_elements(setup);
  const Origin mesh = setup.origin.section("mesh");
  const mesh::Geometry& geometry = setup.geometry;
  const bool has_channels =
      !geometry.channels.empty() || !geometry.buried.empty() || geometry.region;
  if (has_channels && (!feature.empty() || setup.engine == Engine::finite_elements)) {
    setup.origin.section("geometry")
        .refuse(geometry.region ? "detect" : "channel",
                fmt::format("channels need boundary elements, {}; draw them in a geometry file",
                            feature.empty() ? "and mesh.engine asks for finite elements"
                                            : "which cannot model a part with " + feature));
  }
  if (sinks != nullptr && (!feature.empty() || setup.engine == Engine::finite_elements)) {
    setup.origin.section("inverse").refuse(
        "method", fmt::format("sinks need boundary elements, {}; use method = \"wall\"",
                              feature.empty() ? "and mesh.engine asks for finite elements"
                                              : "which cannot model a part with " + feature));
  }
  if (!feature.empty() && setup.engine == Engine::boundary_elements) {
    mesh.refuse("engine", "boundary elements cannot model a part with " + feature +
                              "; remove this key, or give \"finite-elements\"");
  }
  const bool constant = setup.order == bem::Order::constant;
  if (constant && (!feature.empty() || setup.engine == Engine::finite_elements)) {
    mesh.refuse("elements",
                "this case takes finite elements, which are quadratic; remove this key");
  }
  if (setup.engine) {
    return EngineChoice{*setup.engine, "mesh.engine asks for them"};
  }
  if (!feature.empty()) {
    return EngineChoice{Engine::finite_elements, "the part has " + feature};
  }
  if (sinks != nullptr || constant) {
    return EngineChoice{Engine::boundary_elements,
                        constant ? "mesh.elements asks for them" : "sinks need them"};
  }
  if (has_channels) {
    return EngineChoice{Engine::boundary_elements, "channels need them"};
  }
  return std::nullopt;
}

EngineChoice choose_engine(const Setup& setup, const SinkOptions* sinks) {
  if (const auto demanded = demanded_engine(setup, sinks)) {
    return *demanded;
  }
  const auto hidden = std::ranges::count_if(setup.surfaces, &Surface::is_hidden);
  if (setup.geometry.dimension == 3 && setup.geometry.plate && inverse::is_panel(3, hidden)) {
    return {Engine::finite_elements, "they are predicted to be the faster on a panel"};
  }
  const double size =
      static_cast<double>(setup.geometry.holes.size()) * square(setup.mesh.refinement);
  if (hidden == 0 && setup.geometry.dimension == 3 && size >= least_holes_for_cells) {
    return {Engine::finite_elements,
            "they are predicted to be the faster on a forward study of so many holes or so fine a "
            "mesh"};
  }
  return {Engine::boundary_elements, "they are predicted to be the faster"};
}

}  // namespace wallflux::study::steady
