#pragma once

#include <vector>

#include "core/recording.hpp"
#include "inverse/pixel/maps.hpp"

/// The ways from readings to h. Recordings must be cheap to read in parts (see `unpack`).
namespace wallflux::inverse::pixel {

/// Least squares on each pixel's whole history, by Levenberg-Marquardt (Ademane et al. 2023).
Maps fit_histories(const Experiment& experiment, const Recording& temperatures,
                   const Window& window);

/// The line q = h (T - T_fluid) through each pixel's history (their equation 21). `fluxes` are out
/// of the solid, in W/m2. If null they are derived from all the temperatures after t = 0, whose
/// frames are `test`, which must end where `window` does.
Maps fit_lines(const Experiment& experiment, const Recording& temperatures, const Recording* fluxes,
               const Window& test, const Window& window);

/// When the liquid crystals at each pixel showed their colour.
struct Indications {
  std::vector<double> times;  ///< s; NaN, or not after 0, where they never did.
  std::vector<double> noise;  ///< s, one standard deviation.
  std::vector<bool> dead;     ///< Where the camera saw nothing; may be empty.
};

/// The time of each wanted pixel's peak in brightness. A peak must stand clear of the noise and
/// have begun to fall again.
Indications find_peaks(const Recording& brightness, const Window& window,
                       const std::vector<bool>& wanted);

/// The h for which each pixel is at `temperature`, in K, at its indication time (Schmid et al.).
/// The mixing must be given.
Maps fit_indications(const Experiment& experiment, const Indications& indications,
                     double temperature);

}  // namespace wallflux::inverse::pixel
