#include "inverse/steady/signal_span.hpp"

#include <algorithm>

#include "core/constants.hpp"
#include "core/parallel.hpp"

namespace wallflux::inverse {
namespace {

/// Squared strengths: a signal this far below the noise is of no account, and one this far below
/// the strongest is lost to rounding.
constexpr double least_power = 1e-3;
constexpr double least_relative_power = 1e-13;
/// Combinations that are kept even if they are weak, so that the misfit has something to go by.
constexpr Index least_combinations = 30;
constexpr Index least_in_territory = 12;
/// A panel costs by the square of its combinations. Those below this squared strength, at generous
/// sizes, are a few times the noise at most at real ones, and hardly narrow any band.
constexpr double kept_panel_power = 300;

}  // namespace

SignalSpan::SignalSpan(const std::vector<OnRows>& signals, Vector scales)
    : scales_(std::move(scales)), parts_(signals.size()) {
  share_threads(std::ssize(signals),
                [&](long t) { parts_[t] = part_of(signals[t], signals.size() == 1); });
}

SignalSpan::Part SignalSpan::part_of(const OnRows& signals, bool alone) const {
  // A column far stronger than the rest is fitted in full anyway, and would drown them in rounding.
  constexpr double strongest = 1e5;
  Matrix scaled = Vector(scales_(signals.rows)).asDiagonal() * signals.values;
  std::vector<Index> felt;
  for (Index j = 0; j < scaled.cols(); ++j) {
    const double strength = scaled.col(j).norm();
    scaled.col(j) *= std::min(1.0, strongest / strength);
    if (alone || square(strength) > least_power) {
      felt.push_back(j);
    }
  }
  if (std::ssize(felt) < scaled.cols()) {
    scaled = Matrix(scaled(Eigen::all, felt));
  }
  const bool is_wide = !alone && scaled.cols() > scaled.rows();
  const SymmetricEigen parts =
      alone ? symmetric_eigen(inner_products(scaled))
            : leading_eigen(is_wide ? outer_products(scaled) : inner_products(scaled), 1);
  const double greatest = parts.values.size() > 0 ? parts.values[0] : 0;
  const double least =
      std::max(std::min(least_power, 1e-6 * greatest), least_relative_power * greatest);
  const Index rank = std::min((parts.values.array() > least).count(), scaled.rows());
  const Eigen::ArrayXd powers = parts.values.head(rank);
  Matrix span = parts.vectors.leftCols(rank);
  if (!is_wide) {
    span = scaled * Matrix(span * powers.rsqrt().matrix().asDiagonal());
  }
  return {{signals.rows, std::move(span)}, powers / (1 + powers)};
}

std::vector<OnRows> SignalSpan::weights() const {
  const bool alone = parts_.size() == 1;
  const double power = alone ? 1 : kept_panel_power;
  std::vector<OnRows> all;
  for (const auto& [span, fitted] : parts_) {
    const Index kept =
        std::max((fitted.array() > power / (1 + power)).count(),
                 std::min(alone ? least_combinations : least_in_territory, fitted.size()));
    all.push_back(
        {span.rows, Vector(scales_(span.rows)).asDiagonal() * span.values.leftCols(kept)});
  }
  return all;
}

Vector SignalSpan::outside(const Vector& rows) const {
  Vector scaled = scales_.cwiseProduct(rows);
  for (const auto& [span, fitted] : parts_) {
    const Vector along = span.values.transpose() * Vector(scaled(span.rows));
    scaled(span.rows) -= Vector(span.values * fitted.cwiseProduct(along));
  }
  return scaled;
}

Vector SignalSpan::freedoms() const {
  Vector left(scales_.size());
  for (const auto& [span, fitted] : parts_) {
    const Vector removed = fitted.array() * (2 - fitted.array());
    left(span.rows) = (1 - (span.values.cwiseAbs2() * removed).array()).max(0.0).matrix().eval();
  }
  return left;
}

}  // namespace wallflux::inverse
