#include "inverse/locate/filled_body.hpp"

#include "core/error.hpp"
#include "inverse/steady/input_response.hpp"

namespace wallflux::inverse::locate {
namespace {

/// The combinations hold what the inputs would do at this many times their size.
constexpr double generous_input = 10;

std::vector<bem::Condition> held_conditions(const SteadyProblem& problem) {
  std::vector<bem::Condition> conditions = conditions_for(problem);
  if (!bem::floating_bodies(*problem.boundary, conditions).empty()) {
    throw InputError(
        "surface: with known fluxes and sensors alone, nothing holds the temperature of the filled "
        "part, in which channels are sought; give one surface its h and fluid_temperature, however "
        "small that h is");
  }
  return conditions;
}

Matrix inverse_mass(const bem::Boundary& boundary, int element) {
  const int size = boundary.basis(element).size();
  Matrix mass = Matrix::Zero(size, size);
  for (const bem::SourcePoint& point : boundary.rule(element, bem::Boundary::rule_count - 1)) {
    const Vector weights = Vector::Map(point.weights.data(), size);
    mass += weights.lazyProduct(weights.transpose()) / weights.sum();
  }
  return solve(std::move(mass), Matrix::Identity(size, size));
}

/// The readings themselves, which are good enough for the inputs' columns.
NodalSolution as_measured(const SteadyProblem& problem) {
  NodalSolution at{guessed_potential(problem).unaryExpr(
                       [&](double u) { return problem.material.temperature(u); }),
                   measured_flux(problem)};
  for (Index node = 0; node < at.flux.size(); ++node) {
    at.flux[node] += problem.laws[node].outflow(at.temperature[node]);
  }
  at.wall_temperature = at.temperature;
  at.wall_flux = at.flux;
  at.sensor_gradients.resize(problem.sensors.places.size());
  return at;
}

}  // namespace

FilledBody::FilledBody(const SteadyProblem& problem, const UncertainInputs& inputs,
                       const std::vector<bem::Target>& samples, double strength, Timing& timing)
    : problem_(problem),
      model_(problem, held_conditions(problem), {}, timing),
      solver_(dynamic_cast<const bem::Solver&>(model_.solver())),
      observations_(problem, solver_),
      solid_(model_.respond(known_data(problem, solver_.conditions()))) {
  const bem::Boundary& boundary = *problem.boundary;
  for (int e = 0; e < boundary.element_count(); ++e) {
    inverse_masses_.push_back(inverse_mass(boundary, e));
  }
  const Index sensors = std::ssize(problem.sensors.places);
  Matrix of_samples = observations_.predict(respond(
      projected(bem::layers_at(boundary, samples, bem::Response::potential).single.transpose())));
  of_samples.bottomRows(sensors) += direct_rows(samples);
  const Matrix of_inputs = add_inputs(inputs);
  Matrix all(of_samples.rows(), of_samples.cols() + of_inputs.cols());
  all << strength * of_samples, generous_input * of_inputs;

  const Vector residual = observations_.readings() - observations_.predict(solid_.fields);
  // The range of temperature that sizes the model's error is the real part's, not the filled one's.
  const Response measured{{guessed_potential(problem)}};
  const DataSpace space(problem, model_, observations_, {{index_range(0, all.rows()), all}},
                        residual, foreseen_error(problem, observations_, model_, measured));
  data_ = space.reduce(residual);
  input_signals_ = space.reduce(of_inputs);
  const Matrix& weights = space.weights().front().values;
  sensor_weights_ = weights.bottomRows(sensors);
  solve_adjoint(weights);
}

Matrix FilledBody::add_inputs(const UncertainInputs& inputs) {
  const InputResponse all(problem_, model_, observations_, inputs, as_measured(problem_));
  const std::vector<Index> firsts = first_unknowns(inputs);
  Vector sizes(firsts.back());
  for (std::size_t i = 0; i < inputs.size(); ++i) {
    const InputPrior& prior = inputs[i].prior;
    sizes.segment(firsts[i], prior.size()) =
        prior.stated.value_or(prior.typical) * prior.mean_shape();
    for (Index k = firsts[i]; prior.stated && k < firsts[i + 1]; ++k) {
      stated_inputs_.push_back(k);
    }
  }
  input_fields_ = all.respond(sizes.asDiagonal()).fields;
  return all.traces().readings(sizes.asDiagonal());
}

void FilledBody::solve_adjoint(const Matrix& weights) {
  const bem::Fields on_nodes = observations_.transposed(weights);
  Matrix on_unknowns = on_nodes.potential;
  for (Index node = 0; node < on_unknowns.rows(); ++node) {
    const bem::Condition& condition = solver_.conditions()[node];
    on_unknowns.row(node) = (condition.fixed ? 0 : 1) * on_nodes.potential.row(node) +
                            (condition.fixed ? 1 : condition.robin) * on_nodes.flux.row(node);
  }
  densities_ = projected(solver_.system().solve(std::move(on_unknowns), bem::Transposed::yes));
}

/// A source's field is projected onto the elements, not sampled at their nodes. That keeps its heat
/// where it lies closer to a face than the elements are wide, as at a channel's ends.
Matrix FilledBody::projected(Matrix integrals) const {
  for (int e = 0; e < std::ssize(inverse_masses_); ++e) {
    auto rows = integrals.middleRows(problem_.boundary->first_node(e), inverse_masses_[e].rows());
    rows = inverse_masses_[e].lazyProduct(rows).eval();
  }
  return integrals;
}

/// What the sensors read of each unit source in free space.
Matrix FilledBody::direct_rows(const std::vector<bem::Target>& sources) const {
  const Sensors& sensors = problem_.sensors;
  const bem::Kernel kernel = bem::Kernel::of(*problem_.boundary, bem::Response::potential);
  const Vec3 least{1e-4 * problem_.boundary->extent()};
  Matrix rows = Matrix::Zero(std::ssize(sensors.places), std::ssize(sources));
  for (Index s = 0; s < rows.rows(); ++s) {
    const double noise =
        sensors.noises[s] * problem_.material.conductivity()(sensors.temperatures[s]);
    for (Index k = 0; k < rows.cols(); ++k) {
      const Vec3 apart = sources[k].point - sensors.places[s].point;
      if (sources[k].body == sensors.places[s].body) {
        rows(s, k) =
            bem::evaluate_kernel(kernel, norm(apart) > least.x ? apart : least, {}, {}).single /
            noise;
      }
    }
  }
  return rows;
}

FilledBody::Load FilledBody::load(const std::vector<bem::Target>& sources,
                                  const Matrix& strengths) const {
  Matrix integrals =
      bem::layers_at(*problem_.boundary, sources, bem::Response::potential).single.transpose() *
      strengths;
  Matrix signals = densities_.transpose() * integrals +
                   sensor_weights_.transpose() * Matrix(direct_rows(sources) * strengths);
  return {projected(std::move(integrals)), std::move(signals)};
}

Matrix FilledBody::signals(const std::vector<bem::Target>& points, Index rows) const {
  const bem::Fields layer{Matrix::Zero(densities_.rows(), rows), -densities_.leftCols(rows),
                          Matrix(0, rows)};
  return bem::evaluate(*problem_.boundary, points, bem::Response::potential, {}, layer)
             .transpose() +
         sensor_weights_.leftCols(rows).transpose() * direct_rows(points);
}

}  // namespace wallflux::inverse::locate
