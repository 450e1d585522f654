#pragma once

#include <optional>
#include <vector>

#include "inverse/common/prior.hpp"

/// How wrong each input is taken to be. A stated uncertainty stands unless the data clearly ask
/// for more. An unstated one is zero unless they clearly ask for some.
namespace wallflux::inverse {

/// The zero-mean Gaussian prior on the error of one input, which has one unknown or several.
struct InputPrior {
  /// The standard deviations of the unknowns for an error of size 1. A pattern has one of these
  /// for each correlation length, and the data weigh them.
  std::vector<Vector> shapes{Vector::Ones(1)};
  /// The user's standard deviation. Zero holds the input exact, whatever the data say.
  std::optional<double> stated;
  double typical = 0;  ///< Its usual size in a careful laboratory.
  /// False where a different wall would mimic the error, so that only the wall's prior would speak.
  bool may_be_found = true;
  /// It is no instrument's, so it says nothing of the others, and is tried before them.
  bool is_of_model = false;

  Index size() const { return shapes.front().size(); }
  Vector mean_shape() const;
};

struct InputSize {
  double size = 0;    ///< As InputPrior::stated; zero if the input is taken as exact.
  Vector deviations;  ///< Of its unknowns.
  /// The data clearly ask for it, or for more of it than was stated.
  bool found = false;
};

/// An input that alone explains what the stated errors leave, and its errors if it did.
struct LoneCause {
  std::size_t input = 0;
  Vector errors;
};

struct JointPrior {
  PriorChoice choice;  ///< Of all the unknowns.
  std::vector<InputSize> inputs;
  /// The likeliest first, then those that explain it about as well. Empty if none clearly does.
  std::vector<LoneCause> causes;
  /// An unstated error of a laboratory's size was found. Others then probably come with it, so
  /// every input that the data cannot clear has its typical size.
  bool laboratory = false;
};

/// For data = sensitivity x + noise of unit variance. The unknowns are those of `walls`, and then
/// those of each input. An `earlier` choice for nearly the same data shortens the search.
/// `model_errs` says that some of that noise is really the model's error.
JointPrior choose_joint_prior(const Matrix& sensitivity, const Vector& data,
                              const PriorFamily& walls, const std::vector<InputPrior>& inputs,
                              const JointPrior* earlier = nullptr, bool model_errs = false);

/// The same, for inputs whose sizes are settled.
PriorChoice choose_wall_prior(const Matrix& sensitivity, const Vector& data, PriorFamily walls,
                              const std::vector<InputSize>& inputs, const PriorChoice& earlier);

}  // namespace wallflux::inverse
