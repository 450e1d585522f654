#pragma once

#include <optional>

#include "inverse/common/block_matrices.hpp"
#include "inverse/steady/response.hpp"
#include "inverse/steady/territories.hpp"

namespace wallflux::inverse {

/// What many causes, one to a column, do at the readings and on the walls of one zone.
struct Trace {
  std::vector<Index> observed;  ///< The rows of the observations in its territory.
  BlockRow readings;
  /// On its wall rows, for the causes that are at home in it.
  BlockRow potential;
  BlockRow flux;
  /// For the others: the coefficients of its far modes in the potential, then those in the flux.
  BlockRow far;
};

struct Traces {
  Index columns = 0;
  std::vector<Trace> zones;

  /// The observed rows for combinations of the causes.
  Matrix readings(const Matrix& weights) const;
  /// Adds to the observed rows of causes that are everywhere, from column `first` on.
  void add_readings(Index first, const Matrix& rows);
};

/// The responses to a set of causes. A part of one zone keeps them whole. A panel keeps only their
/// traces on the readings that it was made with, and solves again for any combination.
class ResponseSet {
 public:
  /// Gives the responses to combinations of the causes: (causes, combinations).
  using Solve = std::function<Response(const Matrix& weights)>;

  ResponseSet() = default;
  /// `observations` are asked for on a panel alone. See Territories for `tolerance`.
  ResponseSet(Solve solve, const std::vector<Home>& homes, const std::vector<Zone>& zones,
              const Territories& territories,
              const std::function<const Observations&()>& observations, double tolerance);

  Response mixed(const Matrix& weights) const;
  std::shared_ptr<const Traces> traces(const Observations& observations) const;
  /// On a zone's wall rows, for some of the causes that are at home in it.
  Matrix wall_flux(std::size_t zone, const std::vector<Index>& columns) const;
  /// The set of these combinations, each of which stays within a zone. `solve` must give them.
  ResponseSet combined(const Matrix& weights, Solve solve) const;

 private:
  Solve solve_;
  std::optional<Response> whole_;
  std::shared_ptr<const Traces> traces_;
};

}  // namespace wallflux::inverse
