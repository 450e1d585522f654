#pragma once

#include <functional>
#include <map>

#include "inverse/common/input_sizes.hpp"
#include "inverse/steady/problem.hpp"

/// An input that may be wrong. Its errors are unknowns of the fit, beside the walls'. It brings its
/// prior, its columns of the sensitivity matrix, and the way to put its errors right. The estimator
/// knows no input by name: a new kind is one more function that returns an UncertainInput.
namespace wallflux::inverse {

/// The solution about which the inputs are linearised, at the nodes: K, and W/m2 out of the solid.
/// Columns are made from it and never from the readings, whose noise would bias the fit.
struct NodalSolution {
  Vector temperature;
  Vector flux;
  Vector wall_temperature;  ///< At the nodes of the wall boundary.
  Vector wall_flux;
  std::vector<Vec3> sensor_gradients;  ///< K/m
  Vector interior_temperature;         ///< At the nodes of finite elements.
};

/// What one unit of each of an input's unknowns does, one to a column. Empty means nothing.
struct InputColumns {
  /// (nodes): the change of the known outflow in W/m2, or in K of a fixed temperature.
  Matrix known;
  /// (nodes): how far the true flux exceeds the measured one.
  Matrix measured_flux;
  /// (nodes), by entry of SteadyProblem::measured, and (sensors): how far the readings exceed the
  /// true temperature, in K.
  std::map<std::size_t, Matrix> readings;
  Matrix sensors;
  /// Nodes of the wall boundary, all on one wall. An input that has any has no other columns.
  std::vector<int> wall_nodes;
  /// (those nodes), for a wall that moves: the flux on the unmoved wall that has the same effect;
  /// the change of temperature that a place on the wall meets by moving; and the relative growth of
  /// its area.
  Matrix wall_source;
  Matrix wall_temperature;
  Matrix wall_stretch;
  /// No move is meant: `wall_source` does cross the wall, and counts in its q and h.
  bool source_is_real = false;
  /// The input is the logarithm of the conductivity.
  bool scales_conductivity = false;
  /// (nodes of finite elements): the heat that has the same effect if it is released there, in W.
  Matrix loads;
};

using Displacement = std::function<Vec3(const Vec3& point)>;

/// A problem while errors are being put right. Its mesh and its fits follow afterwards.
struct ProblemDraft {
  SteadyProblem problem;
  std::vector<Displacement> mesh_moves;
  /// By entry of SteadyProblem::measured: where its readings were really taken.
  std::map<std::size_t, Displacement> reading_moves;
};

/// Changes the law at a node by an amount.
using LawChange = std::function<void(bem::Law& law, int node, double amount)>;

struct UncertainInput {
  std::string source;  ///< Its line in the budget, which it may share with others.
  InputPrior prior;
  /// May be empty for an input that changes only the walls' laws.
  std::function<InputColumns(const SteadyProblem&, const NodalSolution&)> columns;
  /// Puts these errors right. Empty for an input whose columns hold at any size.
  std::function<void(ProblemDraft&, const Vector& errors)> apply;
  /// How far any unknown may move before the problem must be put right and linearised again.
  double reach = infinity;
  /// It is a finding, as a channel's place is. Its columns are no use until the walls meet their
  /// laws, so the walls are first fitted alone.
  bool is_sought = false;
  /// For one unknown in the laws at these nodes of the hidden walls. The fit differences it.
  std::vector<int> wall_nodes;
  LawChange change_wall;
  /// In place of `columns`, for an error of the readings that is independent from node to node: its
  /// size at each. Its unknowns are the combinations that the data feel most.
  Vector envelope;
  /// For one unknown without `apply`: the error that is expected, from which its own then counts.
  double expected = 0;
};

using UncertainInputs = std::vector<UncertainInput>;

/// Where each input's unknowns start among those of all, and then their number.
std::vector<Index> first_unknowns(const UncertainInputs& inputs);

/// The derivative by the amount of a law's outflow, or of its fixed temperature.
double law_derivative(const bem::Law& law, const LawChange& change, int node, double temperature,
                      double typical);

}  // namespace wallflux::inverse
