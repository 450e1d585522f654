#pragma once

#include "inverse/volume/face_sampler.hpp"
#include "inverse/volume/volume_model.hpp"

namespace wallflux::inverse {

/// The steady engine of finite elements. The nodes of the boundary are quadrature points, with
/// areas W. If E interpolates the solid's potential U at them,
///
///   K U + E^T W q = loads,
///
/// so the heat rates of the surfaces add up to the heat released, exactly. A fixed potential is
/// projected onto the elements, and its flux is the one that balances their nodes.
class VolumeEngine final : public bem::Engine {
 public:
  VolumeEngine(std::shared_ptr<const bem::Boundary> boundary, VolumeModel model,
               bem::Kirchhoff reference, std::vector<bem::Condition> conditions, Timing& timing);

  bem::Fields error(const bem::Fields& fields) const override;
  std::unique_ptr<bem::Probe> probe(const std::vector<bem::Target>& points) const override;
  std::vector<Vec3> gradients(const bem::Fields& fields,
                              const std::vector<bem::Target>& points) const override;

 private:
  bem::Fields solve_for(const Matrix& data, const Matrix& strengths) const override;
  Matrix solve_transposed(Matrix on_unknowns, const Matrix& on_interior) const override;

  /// The unknowns at the boundary's nodes, and U.
  std::pair<Matrix, Matrix> unknowns_for(const Matrix& data, const Matrix& loads) const;
  /// The field on the fixed surfaces that has these integrals against each N.
  Matrix on_fixed_surfaces(Matrix loads) const;
  void assemble();

  VolumeModel model_;
  bem::Kirchhoff reference_;
  Vector areas_;
  Vector is_fixed_;               ///< 1 or 0 at the boundary's nodes.
  std::vector<int> fixed_nodes_;  ///< Of the solid.
  FaceSampler sampler_;
  fem::Sparse matrix_;  ///< K + E^T W robin E
  mutable fem::SparseCholesky factor_;
  mutable std::optional<fem::SparseCholesky> fixed_mass_;
};

}  // namespace wallflux::inverse
