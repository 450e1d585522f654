#include "inverse/correlation/film.hpp"

#include <cmath>

#include "core/constants.hpp"
#include "inverse/correlation/fluid.hpp"

namespace wallflux::inverse {

double recovery_temperature(const Film& film) {
  const double temperature = film.mainstream_temperature;
  return temperature + std::cbrt(air().prandtl(temperature)) * square(film.mainstream_velocity) /
                           (2 * air().specific_heat(temperature));
}

double film_effectiveness(const Film& film, double wall_temperature) {
  const double recovery = recovery_temperature(film);
  return (wall_temperature - recovery) / (film.coolant_temperature - recovery);
}

std::array<double, 3> slot_models(const Film& film, double distance) {
  if (!film.slot || distance < 0) {
    return {missing, missing, missing};
  }
  const FilmSlot& slot = *film.slot;
  // Properties are taken at the reference temperature, and density goes as 1/T.
  const double mainstream = film.mainstream_temperature;
  const double reference = mainstream + 0.72 * (recovery_temperature(film) - mainstream);
  const double reynolds =
      slot.reynolds * air().viscosity(film.coolant_temperature) / air().viscosity(reference);
  const double xi = distance / (slot.blowing_ratio * slot.width) * std::pow(reynolds, -0.25) *
                    mainstream / reference;
  const double beta = 1 + 1.5e-4 * reynolds * std::sin(slot.angle);
  const double entrained = 0.33 * std::pow(xi, 0.8);
  const double goldstein =
      1.9 * std::cbrt(square(air().prandtl(reference))) / (1 + entrained * beta);
  return {std::pow(1 + 0.25 * xi, -0.8), 1 / (1 + entrained), goldstein <= 1 ? goldstein : missing};
}

}  // namespace wallflux::inverse
