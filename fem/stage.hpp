#pragma once

#include <numbers>
#include <stdexcept>

#include "fem/problem.hpp"

/// The enthalpy H(T) and Kirchhoff's potential U(T), the integrals of rho c and of k, are each
/// interpolated from the nodes, and so is the flux. The matrices then never change:
///   M dH/dt + K U + B q = 0.
/// Time advances by Alexander's (1977) two-stage diagonally implicit Runge-Kutta method, which is
/// of second order and L-stable. With the span s = stage_fraction dt, both stages solve
///   M (H - H_known) / s + K U + B q = 0,
/// first from H_known = H_n, then from H_n + stage_carry (H_first - H_n). With several materials,
/// M H and K U are the sums of fem/solid.hpp, and derivatives are by the U of the first body.
namespace wallflux::fem {

inline constexpr double stage_fraction = 1 - 1 / std::numbers::sqrt2;
inline constexpr double stage_carry = (1 - stage_fraction) / stage_fraction;

/// An iteration that does not settle, or a temperature that no solid can have.
class Diverged : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A stage's equation differentiates by U to M diag(solid) / s + K + B diag(boundary).
struct StageSlopes {
  StageSlopes(const Problem& problem, Vector at, const BoundaryState& state);

  /// M dH for changes of U side by side.
  Matrix stored(const Elements& elements, const Matrix& changes) const;

  Vector temperature;
  Vector conductivity;  ///< dU/dT at the nodes
  Matrix solid;         ///< dH/dU: (nodes, bodies)
  Vector boundary;      ///< dq/dU at the slots
};

/// The factor of that derivative, made symmetric by splitting each diagonal between both sides,
/// and by holding the ratios of the conductivities.
class StageMatrix {
 public:
  explicit StageMatrix(const Problem& problem);

  void factorise(const StageSlopes& slopes, double span);
  /// In place. The result is nil where the temperature is imposed.
  void solve(Eigen::Ref<Matrix> columns);
  /// Whether the factor is the true derivative, at every state and time.
  bool is_exact() const { return exact_; }
  const Conduction& conduction() const { return conduction_; }

 private:
  const Elements& elements_;
  const Property& reference_;
  Conduction conduction_;
  std::vector<int> imposed_;
  bool exact_;
  SparseCholesky factor_;
};

/// Turns these unknowns' rows and columns into those of the identity.
void isolate(Sparse& matrix, const std::vector<int>& unknowns);

/// The nodes whose temperature is imposed, and a function that imposes it.
std::vector<int> imposed_nodes(const Problem& problem);
void impose_temperatures(const Problem& problem, double level, Vector& temperature);

}  // namespace wallflux::fem
