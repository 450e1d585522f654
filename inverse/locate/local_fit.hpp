#pragma once

#include "inverse/locate/filled_body.hpp"
#include "inverse/locate/passage.hpp"

namespace wallflux::inverse::locate {

/// A local fit may go this many times as far as a leeway allows, so that a channel beyond it shows.
inline constexpr double fit_slack = 1.3;

/// The nearest minimum of the misfit under the walls' own conditions.
struct LocalFit {
  Layout layout;
  /// In squared standard deviations, with the inputs' errors integrated out.
  double cost = infinity;
  double freedom = 0;
  Vector residual;  ///< The data less the signal.
  /// What fitting the parameters costs in the marginal likelihood, on the scale of `cost`: twice
  /// the logarithm of the prior's volume over the posterior's.
  double complexity = 0;

  struct Channel {
    Vector signal;
    Vector deviations;  ///< Of its moves.
    /// Its h, or its flux if it has no fluid temperature, and the upper edge of the 95% band.
    double value = 0;
    double high = 0;
  };
  std::vector<Channel> channels;

  /// The variance of the residual over that of the noise, but at least 1.
  double variance() const { return std::max(1.0, cost / std::max(freedom, 1.0)); }
  /// Whether noise alone could have left this cost.
  bool is_good() const { return cost <= freedom + 4 * std::sqrt(2 * std::max(freedom, 1.0)); }
};

struct FitOptions {
  /// The fit gives up once no step promises a cost below this.
  double hopeless = infinity;
  /// Whether an input with no stated uncertainty has a typical one, or is exact.
  bool typical_errors = true;
};

/// Levenberg-Marquardt over the moves and the walls' h. A layout that does not fit into the body
/// has an infinite cost.
LocalFit fit_locally(const FilledBody& body, Layout start, const FitOptions& options = {});

}  // namespace wallflux::inverse::locate
