#pragma once

#include "inverse/common/gauss_newton.hpp"
#include "inverse/common/marginal.hpp"
#include "inverse/steady/wall_jacobian.hpp"

namespace wallflux::inverse {

/// The statistics of the fit: minimises |whitened residual|^2 + |parameters over their prior|^2 by
/// Gauss-Newton. The parameters are the coefficients of the walls' fields, then the errors of the
/// inputs. The marginal likelihood chooses the prior while the steps are large.
class WallFit : private GaussNewtonProblem {
 public:
  /// What an earlier fit of nearly the same problem found.
  struct Earlier {
    Vector values;  ///< h or q on the wall rows.
    Link::Kind link = Link::Kind::softplus;
    std::optional<JointPrior> prior;  ///< With it, the inputs keep their sizes.
  };

  /// Throws InputError if the data ask for a negative h.
  explicit WallFit(Iterate& iterate, const Earlier* earlier = nullptr);

  void run();

  const Iterate& iterate() const { return iterate_; }
  const WallFields& fields() const { return fields_; }
  const Vector& coefficients() const { return coefficients_; }
  Vector parameters() const;
  WallLaws laws() const { return {iterate_, fields_, coefficients_}; }
  const JointPrior& prior() const { return prior_; }
  /// The parameters that the prior lets vary, and the lower-triangular root of their covariance.
  const std::vector<Index>& free() const { return free_; }
  const BlockRoot& free_root() const { return free_root_; }
  int iterations() const { return iterations_; }
  bool converged() const { return converged_; }

  /// Changes the parameters. The caller moves the generators to suit.
  void move(const Vector& step);

 private:
  double linearise() override;
  bool step_is_negligible() const override;
  double try_step(int retreat) override;
  void undo_step() override;

  void choose_prior(const Matrix& sensitivity);
  void choose_link();
  double evidence() const;
  double cost() const;

  Iterate& iterate_;
  WallFields fields_;
  Vector coefficients_;
  JointPrior prior_;
  std::vector<Index> free_;
  BlockRoot free_root_;

  /// While the fit runs: the last linear model, and how far the field has moved since.
  Matrix sensitivity_;
  std::optional<Marginal> marginal_;
  double drift_ = 0;
  /// The point of linearisation, the step from it, and what that does to the field and the cost.
  Iterate::Point from_;
  Vector from_coefficients_;
  Vector step_;
  double field_step_ = infinity;
  double expected_gain_ = infinity;
  bool link_chosen_ = false;
  bool sizes_held_ = false;
  bool laws_hold_ = true;
  int iterations_ = 0;
  bool converged_ = false;
};

}  // namespace wallflux::inverse
