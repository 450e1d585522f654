#pragma once

#include <vector>

#include "inverse/common/block_matrices.hpp"

namespace wallflux::inverse {

/// Zero-mean Gaussian priors on the unknowns x, of covariance diag(fixed^2) + amplitude^2 shape.
/// The shape is one of several, and block diagonal with a block for each wall.
struct PriorFamily {
  /// Standard deviations that the data do not choose: a wall's level, an uncertain input.
  Vector fixed;
  struct Block {
    Index first = 0;
    std::vector<Matrix> shapes;  ///< Every block has the same number.
    /// It is what the holes of a row have in common. Such blocks have a member of their own.
    bool shared = false;
  };
  std::vector<Block> blocks;
  /// The amplitudes scanned, on a log scale. These suit ln h, or a flux relative to its mean.
  double least_amplitude = 0.01;
  double greatest_amplitude = 10;
  /// Taken off the log likelihood for each degree of freedom that a member lets the data decide.
  double freedom_cost = 0;
  /// Before the data, an amplitude below this is less likely, by the square of its ratio to it.
  double usual_amplitude = 0;
  /// For many blocks: a member's likelihood is the product of each block's, with all other blocks
  /// integrated out under the last choice. That costs one factorisation for the whole family, of a
  /// sample of the data.
  bool by_blocks = false;
};

struct PriorChoice {
  /// The prior covariance is root root^T.
  BlockRoot root;
  /// Of each shape in a wall's own block and in a shared one: its weight times the square of its
  /// amplitude.
  Vector shares;
  Vector shared_shares;
  /// The likeliest member of the family.
  int shape = 0;
  double amplitude = 0;
  /// The marginal likelihood of that shape against amplitude, as ln of the ratio to its peak.
  std::vector<double> amplitudes;
  std::vector<double> log_likelihoods;
  /// The optimum lies at an end of the scan: the data show no variation, or more than it allows.
  bool at_least_amplitude = false;
  bool at_greatest_amplitude = false;
  /// The log marginal likelihood of the likeliest member, by which families are compared. By
  /// blocks, it is that of the last choice.
  double evidence = 0;
};

/// Of so many data, those by which a member of the family is chosen.
std::vector<Index> weighed_rows(const PriorFamily& family, Index count);

/// For data = sensitivity x + noise of unit variance, weighs every member of the family by its
/// marginal likelihood and returns the weighted mean of their covariances. Where the data cannot
/// tell a smooth prior from a rough one, the rough one so keeps its share of the bands.
/// A choice by blocks starts from an `earlier` one, if there is any.
PriorChoice choose_prior(const Matrix& sensitivity, const Vector& data, const PriorFamily& family,
                         const PriorChoice& earlier = {});

}  // namespace wallflux::inverse
