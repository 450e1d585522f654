#pragma once

#include "inverse/steady/wall_fields.hpp"

namespace wallflux::inverse {

/// The physics of the fit: the hidden walls' laws for some coefficients of their fields, and the
/// iterate's present temperatures and errors of the inputs.
///
/// A change of h is condensed onto the model's shapes of flux, so it needs algebra of their size
/// alone. Sinks are held to the same laws, as far as their shapes go.
class WallLaws {
 public:
  WallLaws(const Iterate& iterate, const WallFields& fields, const Vector& coefficients);

  const Iterate& iterate() const { return iterate_; }
  const WallFields& fields() const { return fields_; }

  /// Row by row: the law, its flux less the iterate's, and the derivatives of its flux.
  const std::vector<bem::Law>& laws() const { return laws_; }
  const Vector& defect() const { return defect_; }
  const Vector& by_potential() const { return by_potential_; }
  /// The same by the unknown field: h, or the flux.
  const Vector& by_value() const { return by_value_; }

  CondensedWalls condensed() const {
    return {iterate_.model(), iterate_.generated(), by_potential_};
  }
  /// The change of the laws' flux at fixed temperatures on a piece's rows, for the parameters that
  /// make any. The parameters are the coefficients, then the unknowns of the inputs.
  BlockRow direct_change(std::size_t piece) const;

 private:
  const Iterate& iterate_;
  const WallFields& fields_;
  Vector coefficients_;
  /// By piece: the inputs in its law, and their unknowns.
  std::vector<std::vector<std::pair<const UncertainInput*, Index>>> inputs_;
  std::vector<bem::Law> laws_;
  Vector temperature_;
  Vector defect_;
  Vector by_potential_;
  Vector by_value_;
};

/// Moves the iterate until the walls' laws, and any nonlinear known ones, hold. Returns whether
/// they do.
bool meet_laws(Iterate& iterate, const WallFields& fields, const Vector& coefficients);

}  // namespace wallflux::inverse
