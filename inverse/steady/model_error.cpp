#include "inverse/steady/model_error.hpp"

#include <algorithm>

#include "core/statistics.hpp"
#include "inverse/steady/cell_errors.hpp"
#include "mesh/search/box_tree.hpp"

namespace wallflux::inverse {
namespace {

/// Fewer degrees of freedom than this say nothing about the model's error.
constexpr double telling_freedom = 12;
/// Unfollowed flux has wavelengths of up to half an element, and a wave of flux q and length L
/// moves the temperature by q L / (2 pi k).
constexpr double unfollowed_wavelength = 0.5;
/// A local error shows only by its part outside the span. Its smooth part, which the walls can
/// mimic, is taken to be this many times as large.
constexpr double unseen_factor = 2;
/// Neighbouring cells all conduct too well, so their errors do not average out as noise would. They
/// count this many times, up to the noise of a reading. Larger ones show in the residuals.
constexpr double coherent_cells = 3;
/// A flux that is too sharp for the mesh was too sharp for the solver or camera that gave it, and
/// a finer mesh here does not mend that. So its greatest error counts everywhere, up to this share
/// of the readings' range. Without that floor, clean readings would be trusted beyond the model.
constexpr double greatest_floor = 0.003;

/// The temperature, at the measured nodes, that the sinks' ripple adds to that of a real wall. A
/// layer of sources of twice its density would cancel it, and the face mirrors that layer.
Vector ripple_error(const SteadyProblem& problem, const ResponseModel& model,
                    const Response& rough) {
  const bem::Boundary& boundary = *problem.boundary;
  Vector error = Vector::Zero(boundary.size());
  if (model.walls_are_meshed()) {
    return error;
  }
  const bem::Boundary& walls = *problem.wall_boundary;
  const Vector ripple = rough.wall_flux - model.expand(model.project(rough.wall_flux));
  const bem::Kernel kernel = bem::Kernel::of(boundary, bem::Response::potential);
  const double conductivity = problem.material.conductivity()(problem.material.temperature(0));
  for (const WallPiece& piece : model.pieces()) {
    const double reach = piece.field.extent();  // Beyond this the ripple has died out.
    const int body = walls.mesh().elements[piece.elements[0]].body;
    const Vec3& anchor = walls.nodes()[model.wall_nodes()[piece.first_row + piece.rows / 2]].point;
#pragma omp parallel for schedule(dynamic, 64)
    for (int node = 0; node < boundary.size(); ++node) {
      const Vec3& point = boundary.nodes()[node].point;
      if (boundary.body_of(node) != body || distance(point, anchor) > reach) {
        continue;
      }
      for (Index row = piece.first_row; row < piece.first_row + piece.rows; ++row) {
        const bem::Node& source = walls.nodes()[model.wall_nodes()[row]];
        error[node] += 4 * ripple[row] * source.area / conductivity *
                       bem::evaluate_kernel(kernel, source.point - point, {}, {}).single;
      }
    }
  }
  return error;
}

/// One row's part in a test of the residual.
struct Term {
  double square = 0;    ///< Of the residual, times the weight.
  double freedom = 0;   ///< Times the weight.
  double variance = 1;  ///< Of the noise and the foreseen error.
  double per_square_kelvin = 0;
};

double squares_at(const std::vector<Term>& terms, double error) {
  double sum = 0;
  for (const Term& term : terms) {
    sum += term.square / (term.variance + term.per_square_kelvin * square(error));
  }
  return sum;
}

double freedom_of(const std::vector<Term>& terms) {
  double sum = 0;
  for (const Term& term : terms) {
    sum += term.freedom;
  }
  return sum;
}

/// The error in K at which the squares add up to their freedom.
double excess_error(const std::vector<Term>& terms) {
  const double freedom = freedom_of(terms);
  if (squares_at(terms, 0) <= freedom) {
    return 0;
  }
  double low = 1e-9;
  double high = 1e5;
  while (high > 1.03 * low) {
    const double middle = std::sqrt(low * high);
    (squares_at(terms, middle) > freedom ? low : high) = middle;
  }
  return high;
}

/// Whether the squares are more than chance, and the noise's being white only to a factor of two,
/// could give.
bool exceeds(const std::vector<Term>& terms, double error) {
  const double freedom = freedom_of(terms);
  return squares_at(terms, error) > 1.5 * freedom + 4 * std::sqrt(2 * freedom) + 2;
}

/// The terms of the same instrument's elements near a block, weighted by their nearness.
std::vector<Term> terms_near(const Observations::Block& block, const Observations& observations,
                             const std::vector<mesh::Patch>& patches, const mesh::BoxTree& centres,
                             const std::vector<Term>& all) {
  const mesh::Patch& patch = patches[block.element];
  std::vector<Term> near;
  centres.within({patch.centre(), patch.centre()}, 3 * patch.size(), [&](int index) {
    const Observations::Block& other = observations.blocks()[index];
    const Vec3 apart = patches[other.element].centre() - patch.centre();
    const double spread =
        dot(apart, apart) / square(1.2 * std::min(patch.size(), patches[other.element].size()));
    for (Index row = 0; other.entry == block.entry && spread < 6 && row < other.rows(); ++row) {
      Term& term = near.emplace_back(all[other.first_row + row]);
      term.square *= std::exp(-spread);
      term.freedom *= std::exp(-spread);
    }
  });
  return near;
}

}  // namespace

Vector foreseen_error(const SteadyProblem& problem, const Observations& observations,
                      const ResponseModel& model, const Response& rough) {
  const Vector ripple = ripple_error(problem, model, rough);
  const double conductivity = problem.material.conductivity()(problem.material.temperature(0));
  const Vector of_cells = cell_errors(problem);
  Vector variance = Vector::Zero(observations.size());
  double floor = 0;
  for (const Observations::Block& block : observations.blocks()) {
    const MeasuredSurface& surface = problem.measured[block.entry];
    const double wavelength =
        unfollowed_wavelength * problem.boundary->patches()[block.element].size();
    const double flux = surface.flux ? surface.flux->fit->unfollowed(block.slot) : 0;
    const double of_flux = hidden_detail * flux * wavelength /
                           (2 * pi * conductivity * problem.relative_conductivity(block.element));
    floor = std::max(floor, of_flux);
    const double of_cell =
        std::min(coherent_cells * of_cells[block.element], surface.temperature.noise);
    variance.segment(block.first_row, block.rows())
        .setConstant(square(of_flux) + square(of_cell) +
                     square(hidden_detail * surface.temperature.fit->unfollowed(block.slot)) +
                     ripple.segment(block.first_node, block.nodes()).squaredNorm() /
                         static_cast<double>(block.nodes()));
  }
  const double range =
      (rough.fields.potential.maxCoeff() - rough.fields.potential.minCoeff()) / conductivity;
  return (variance.array() + square(std::min(floor, greatest_floor * range))).sqrt();
}

ModelError shown_error(const SteadyProblem& problem, const Observations& observations,
                       const SignalSpan& span, const Vector& residual, const Vector& foreseen) {
  const Vector left = span.outside(residual).cwiseQuotient(span.scales());
  const Vector freedoms = span.freedoms();
  std::vector<Term> all;
  for (Index row = 0; row < left.size(); ++row) {
    const double per_kelvin = observations.per_kelvin()[row];
    all.push_back({square(left[row]), freedoms[row], 1 + square(per_kelvin * foreseen[row]),
                   square(per_kelvin)});
  }
  ModelError error{foreseen};
  if (freedom_of(all) < telling_freedom) {
    return error;
  }
  const std::vector<Observations::Block>& blocks = observations.blocks();
  std::vector<std::vector<Term>> near(blocks.size());
  std::vector<double> local(blocks.size());
  const std::vector<mesh::Patch>& patches = problem.boundary->patches();
  std::vector<Vec3> points(blocks.size());
  std::ranges::transform(blocks, points.begin(),
                         [&](const auto& block) { return patches[block.element].centre(); });
  const mesh::BoxTree centres = mesh::tree_of_points(points);
#pragma omp parallel for schedule(dynamic, 16)
  for (std::size_t b = 0; b < blocks.size(); ++b) {
    near[b] = terms_near(blocks[b], observations, patches, centres, all);
    local[b] = excess_error(near[b]);
  }
  // Over the whole, chance averages out; the median keeps a few bad places from counting.
  error.usual = std::min(excess_error(all), blocks.empty() ? infinity : median(local));
  Vector shown = Vector::Constant(left.size(), error.usual);
  for (std::size_t b = 0; b < blocks.size(); ++b) {
    if (exceeds(near[b], error.usual)) {
      shown.segment(blocks[b].first_row, blocks[b].rows()).setConstant(unseen_factor * local[b]);
    }
  }
  error.by_row = (foreseen.cwiseAbs2() + shown.cwiseAbs2()).cwiseSqrt();
  return error;
}

}  // namespace wallflux::inverse
