#pragma once

#include "inverse/steady/inputs/uncertain_input.hpp"
#include "inverse/steady/observations.hpp"
#include "inverse/steady/response_model.hpp"

namespace wallflux::inverse {

/// What one unit of each unknown of the inputs does to the part and its readings, with the flux on
/// the hidden walls left to their laws.
class InputResponse {
 public:
  /// The first four must outlive it.
  InputResponse(const SteadyProblem& problem, const ResponseModel& model,
                const Observations& observations, const UncertainInputs& inputs,
                const NodalSolution& at);
  InputResponse(const InputResponse&) = delete;
  InputResponse& operator=(const InputResponse&) = delete;

  /// One for each input.
  const std::vector<InputColumns>& columns() const { return columns_; }
  /// 1 for an unknown that is ln k, else 0.
  const Vector& conductivity() const { return conductivity_; }
  /// Their readings hold the errors of the instruments, and their walls are the moving ones.
  const Traces& traces() const { return traces_; }

  /// For errors (unknowns, any): the change of the solution, that of the solver's data, and what is
  /// added to the observed rows besides.
  Response respond(const Matrix& errors) const { return responses_.mixed(errors); }
  Matrix data(const Matrix& errors) const;
  Matrix reading_rows(const Matrix& errors) const;

  /// Gives an input with an envelope its errors of the readings. They are not imposed.
  void set_readings(std::size_t input, std::map<std::size_t, Matrix> readings);

 private:
  /// Calls use(input, its rows of `errors`, columns) with the columns in which it has any.
  using Use = std::function<void(std::size_t, const Matrix&, const std::vector<Index>&)>;
  void for_each_input(const Matrix& errors, const Use& use) const;
  Matrix rows_of(const InputColumns& columns, const Matrix& errors) const;
  Response solve(const Matrix& errors) const;

  const SteadyProblem& problem_;
  const ResponseModel& model_;
  const Observations& observations_;
  const UncertainInputs& inputs_;
  NodalSolution at_;
  std::vector<Index> firsts_;
  Vector transmission_;
  Vector per_known_;
  std::vector<Vector> imposing_;  ///< By entry, at all nodes.
  std::vector<InputColumns> columns_;
  Vector conductivity_;
  ResponseSet responses_;
  Traces traces_;
};

/// With k = k_stated / (1 - e), the potential carries only 1 - e of every known flux. This is the
/// change of the data for e = 1.
Vector conductivity_datum(const SteadyProblem& problem, const NodalSolution& at);

/// A solution at the nodes, with its flux times `flux_factor`.
NodalSolution nodal_solution(const SteadyProblem& problem, const ResponseModel& model,
                             const Response& solution, double flux_factor);

}  // namespace wallflux::inverse
