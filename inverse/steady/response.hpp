#pragma once

#include <array>
#include <vector>

#include "bem/field.hpp"

namespace wallflux::inverse {

/// Solutions side by side, with what each gives on the hidden walls: (wall rows, columns).
struct Response {
  bem::Fields fields;
  Matrix wall_potential;
  Matrix wall_flux;

  Index columns() const { return wall_flux.cols(); }
  /// The combinations that the columns of `weights` describe.
  Response mixed(const Matrix& weights) const;
  void add(const Response& other);
  /// Adds each column of `some` to the one that `places` names.
  void add_at(const std::vector<Index>& places, const Response& some);

  /// All its matrices.
  auto parts() {
    return std::array{&fields.potential, &fields.flux,    &fields.strengths,
                      &fields.interior,  &wall_potential, &wall_flux};
  }
  auto parts() const {
    return std::array{&fields.potential, &fields.flux,    &fields.strengths,
                      &fields.interior,  &wall_potential, &wall_flux};
  }
};

}  // namespace wallflux::inverse
