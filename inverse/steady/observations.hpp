#pragma once

#include "inverse/steady/problem.hpp"

namespace wallflux::inverse {

/// The nodes of these elements, as places.
std::vector<mesh::Location> node_places(const bem::Boundary& boundary,
                                        const std::vector<int>& elements);

/// A fitted field at the nodes of its own elements.
Vector at_nodes(const bem::Boundary& boundary, const measure::SurfaceFit& fit);

/// All measured temperatures as rows that are linear in the fields and have noise of unit
/// variance. The pixels on an element condense into at most one row for each of its nodes, which
/// loses nothing that the element could show.
class Observations {
 public:
  Observations(const SteadyProblem& problem, const bem::Engine& engine);

  /// The rows of one instrument on one element.
  struct Block {
    std::size_t entry = 0;  ///< Of SteadyProblem::measured.
    std::size_t slot = 0;   ///< Among its fit's elements.
    int element = 0;
    Index first_row = 0;
    int first_node = 0;
    Matrix of_temperature;  ///< (rows, nodes), per kelvin that is read.
    Matrix of_potential;
    double resistance = 0;  ///< Of the coating.

    Index rows() const { return of_temperature.rows(); }
    Index nodes() const { return of_temperature.cols(); }
  };

  Index size() const { return readings_.size(); }
  /// The sensors' rows come after those of all blocks.
  const std::vector<Block>& blocks() const { return blocks_; }
  const Vector& readings() const { return readings_; }
  /// How far each row moves for an error of 1 K in the model's temperature.
  const Vector& per_kelvin() const { return per_kelvin_; }
  /// Adds to `rows` what these errors at the nodes, in K, add to the readings of one entry.
  void add_errors(std::size_t entry, const Matrix& at_nodes, Eigen::Ref<Matrix> rows) const;

  /// (rows, columns)
  Matrix predict(const bem::Fields& fields) const;
  /// The transpose of `predict`: from weights on the rows to weights on the nodes.
  bem::Fields transposed(const Matrix& weights) const;
  /// The transpose of `add_errors`.
  Matrix errors_transposed(std::size_t entry, const Matrix& weights) const;

 private:
  void add_surface(const SteadyProblem& problem, std::size_t entry, std::vector<double>& readings,
                   std::vector<double>& per_kelvin);
  /// Calls visit(block, column) for each of both.
  template <typename Visit>
  void for_each_block(Index columns, const Visit& visit) const;

  std::vector<Block> blocks_;
  Index nodes_;
  std::unique_ptr<const bem::Probe> sensors_;
  Vector sensor_weights_;  ///< Per unit of potential.
  Vector readings_;
  Vector per_kelvin_;
};

}  // namespace wallflux::inverse
