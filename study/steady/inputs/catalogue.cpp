#include "study/steady/inputs/catalogue.hpp"

#include <algorithm>

#include "inverse/steady/inputs/hole_geometry.hpp"
#include "inverse/steady/inputs/instruments.hpp"
#include "inverse/steady/inputs/materials.hpp"
#include "inverse/steady/inputs/unread_flux.hpp"
#include "inverse/steady/inputs/wall_detail.hpp"
#include "mesh/geometry/plate_sides.hpp"

namespace wallflux::study::steady {
namespace {

/// Typical errors of a drilled hole, as shares of its diameter.
constexpr double typical_hole_position = 0.03;
constexpr double typical_diameter = 0.01;
/// The rms variation of the flux over a wall that somebody would hold uniform.
constexpr double typical_unevenness = 0.1;

void add_hole_inputs(const SteadyCase& input, const MeshedPart& part, InputCatalogue& catalogue) {
  for (const mesh::Hole& hole : input.geometry.holes) {
    const std::string table = "geometry.hole." + hole.name;
    const bool is_round =
        hole.shape != mesh::HoleShape::slot && hole.shape != mesh::HoleShape::square;
    const std::string size =
        is_round || catalogue.is_stated(table, "diameter") ? "diameter" : "width";
    const auto found = std::ranges::find(part.problem.walls, hole.name, &inverse::HiddenWall::name);
    const bool stated = catalogue.is_stated(table, "position") || catalogue.is_stated(table, size);
    if (stated && found == part.problem.walls.end()) {
      input.origin_of(*input.find(hole.name))
          .refuse("unknown",
                  "is needed, because only a hole whose wall is sought can have an uncertain "
                  "position or size; add it, or remove those uncertainties");
    }
    const bool is_fixed =
        input.radial_axis || mesh::is_cut(*input.geometry.plate, input.geometry.dimension, hole);
    if (stated && is_fixed) {
      input.origin.section("geometry")
          .refuse("hole", "\"" + hole.name +
                              "\" is cut by a side or revolved, and such a hole cannot be moved; "
                              "remove the uncertainties of its position and size");
    }
    if (found == part.problem.walls.end() || is_fixed) {
      continue;
    }
    const std::size_t wall = found - part.problem.walls.begin();
    const mesh::Plate& plate = *input.geometry.plate;
    using Names = std::vector<std::string>;
    catalogue.add({table, "position", hole.name, InputLabel::Form::amount, "m",
                   input.geometry.dimension == 2 ? Names{"inlet_x", "exit_x"}
                                                 : Names{"inlet_x", "inlet_y", "exit_x", "exit_y"}},
                  "hole_position", {typical_hole_position * hole.width, hole.width},
                  inverse::hole_position_error(part.problem, plate, hole, wall));
    catalogue.add({table, size, hole.name, InputLabel::Form::amount, "m"}, "hole_diameter",
                  {typical_diameter * hole.width, hole.width},
                  inverse::hole_diameter_error(part.problem, plate, hole, wall));
  }
}

}  // namespace

InputCatalogue::InputCatalogue(const SteadyCase& input, MeshedPart& part)
    : stated_(input.uncertainties) {
  if (!input.method.gives_bands()) {
    return;
  }
  inverse::SteadyProblem& problem = part.problem;
  add_material_inputs(input, part, *this);
  add_condition_inputs(input, part, *this);
  add_instrument_inputs(part, *this);
  add_hole_inputs(input, part, *this);
  for (std::size_t wall = 0; wall < problem.walls.size(); ++wall) {
    if (const Surface& surface = *part.hidden[wall]; problem.walls[wall].uniform) {
      add({"surface." + surface.key(), "uniformity", surface.name, InputLabel::Form::share},
          "uniformity", {typical_unevenness}, inverse::uneven_wall_error(problem, wall));
    }
  }
  const auto add_unnamed = [&](inverse::UncertainInput unnamed) {
    inputs_.push_back(std::move(unnamed));
    labels_.emplace_back();
  };
  if (problem.volume) {
    add_unnamed(inverse::cell_stiffness_error());
  }
  Vector nearness = Vector::Zero(part.boundary().size());
  if (!problem.measured.empty() && !problem.walls.empty()) {
    add_unnamed(inverse::near_wall_error(problem));
    nearness = inputs_.back().envelope;
  }
  for (std::size_t m = 0; m < problem.measured.size(); ++m) {
    inverse::MeasuredSurface& surface = problem.measured[m];
    if (surface.flux && surface.flux->fit->is_sparse()) {
      surface.flux_is_an_input = true;
      add_unnamed(inverse::sparse_flux_error(problem, m));
    } else if (auto unread =
                   surface.flux ? inverse::unread_flux_error(problem, m, nearness) : std::nullopt) {
      add_unnamed(std::move(*unread));
    }
  }
}

void InputCatalogue::add(InputLabel label, const std::string& source, Sizes sizes,
                         inverse::UncertainInput input) {
  input.source = source;
  input.prior.typical = sizes.typical;
  if (const auto found = stated_.find(label.table + "." + label.key); found != stated_.end()) {
    input.prior.stated = label.form == InputLabel::Form::amount
                             ? found->second.absolute(sizes.value)
                             : found->second.share(sizes.value);
  }
  inputs_.push_back(std::move(input));
  labels_.push_back(std::move(label));
}

std::shared_ptr<const inverse::Pattern> InputCatalogue::pattern_on(const bem::Boundary& boundary,
                                                                   const std::vector<int>& nodes) {
  auto& pattern = patterns_[nodes];
  if (!pattern) {
    pattern = inverse::smooth_pattern(boundary, nodes);
  }
  return pattern;
}

}  // namespace wallflux::study::steady
