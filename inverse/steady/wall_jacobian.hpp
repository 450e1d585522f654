#pragma once

#include "inverse/steady/wall_laws.hpp"

namespace wallflux::inverse {

/// How a zone's walls depend on the parameters. They do so through a few variables: some of the
/// parameters themselves, and then the amounts of the incoming patterns.
struct ZoneVariables {
  std::vector<Index> parameters;
  /// (wall rows, variables): the potential, and the laws' flux at fixed temperatures.
  Matrix potential;
  Matrix direct_flux;
};

/// The derivatives of the solution by the parameters, with the walls' laws kept.
class WallJacobian {
 public:
  /// A `further` response counts as one more parameter, after the inputs'. Both must outlive it.
  explicit WallJacobian(const WallLaws& laws, const Response* further = nullptr);

  Index parameters() const { return parameters_; }
  const CondensedWalls& condensed() const { return condensed_; }
  /// (shapes, parameters): the imbalance that the generators must make up.
  Matrix wanted() const;
  /// (data space, parameters), or some rows of that.
  Matrix sensitivity() const;
  Matrix sensitivity(const std::vector<Index>& rows) const;

  ZoneVariables variables(std::size_t zone) const;
  /// The amounts of the incoming patterns of some zones in turn: (patterns, parameters).
  Matrix incoming(std::size_t first_zone, std::size_t end_zone) const;

 private:
  /// A part of `wanted`, from a shape on.
  struct Term {
    Index first_shape = 0;
    BlockRow rows;
  };
  /// The parts of `wanted` for one zone. The last comes through its incoming patterns.
  std::vector<Term> terms_of(std::size_t zone) const;
  /// From weights on the generators to weights on the parameters.
  Matrix through_generators(Matrix weights) const;
  BlockRow among_parameters(BlockRow of_inputs) const;

  const WallLaws& laws_;
  const Iterate& iterate_;
  const Response* further_;
  Index parameters_;
  CondensedWalls condensed_;
  std::vector<std::vector<Term>> terms_;
};

}  // namespace wallflux::inverse
