#pragma once

#include "bem/solver.hpp"
#include "inverse/steady/data_space.hpp"
#include "inverse/steady/inputs/uncertain_input.hpp"

/// The search for channels that are not where they were drawn. In a filled body a sink's place
/// enters the right-hand side alone, so the whole search needs one mesh and one factorisation.
namespace wallflux::inverse::locate {

/// The part without its channels, and what sources inside it would do to the readings. A "signal"
/// is such a change of the readings, in combinations whose noise is white with unit variance.
class FilledBody {
 public:
  /// The combinations kept are those that sources of `strength` at the `samples` can move, or the
  /// inputs. The problem has no walls and no volume mesh, and must outlive this.
  FilledBody(const SteadyProblem& problem, const UncertainInputs& inputs,
             const std::vector<bem::Target>& samples, double strength, Timing& timing);

  const SteadyProblem& problem() const { return problem_; }
  const ResponseModel& model() const { return model_; }
  /// The solution without any channel, and the readings less what it predicts.
  const Response& solid() const { return solid_; }
  const Vector& data() const { return data_; }
  /// The response to each error of an input, at its stated or else its typical size.
  const bem::Fields& input_fields() const { return input_fields_; }
  const Matrix& input_signals() const { return input_signals_; }
  /// Those of their columns whose size is stated.
  const std::vector<Index>& stated_inputs() const { return stated_inputs_; }

  /// What patterns of sources add to the boundary equation, (nodes, patterns), and their signals.
  struct Load {
    Matrix terms;
    Matrix signals;
  };
  /// `strengths` is (sources, patterns), in W released.
  Load load(const std::vector<bem::Target>& sources, const Matrix& strengths) const;
  bem::Fields respond(Matrix terms) const { return solver_.correct(std::move(terms)); }
  /// The strongest `rows` of the signal of a unit source at each point, with no solve.
  Matrix signals(const std::vector<bem::Target>& points, Index rows) const;

 private:
  Matrix projected(Matrix integrals) const;
  Matrix direct_rows(const std::vector<bem::Target>& sources) const;
  Matrix add_inputs(const UncertainInputs& inputs);
  void solve_adjoint(const Matrix& weights);

  const SteadyProblem& problem_;
  ResponseModel model_;
  const bem::Solver& solver_;
  Observations observations_;
  std::vector<Matrix> inverse_masses_;  ///< By element.
  Response solid_;
  Vector data_;
  bem::Fields input_fields_;
  Matrix input_signals_;
  std::vector<Index> stated_inputs_;
  /// (nodes, combinations): the single layer whose potential is the signal of a source there.
  Matrix densities_;
  Matrix sensor_weights_;  ///< (sensors, combinations)
};

}  // namespace wallflux::inverse::locate
