#pragma once

#include <array>
#include <optional>

/// Film cooling by air into air (Silieti 2004, section 3.4).
namespace wallflux::inverse {

struct FilmSlot {
  double width = 0;  ///< m, normal to the coolant's flow
  double blowing_ratio = 0;
  double reynolds = 0;  ///< Of the coolant, on the width.
  double angle = 0;     ///< rad between the slot and the wall
};

struct Film {
  double mainstream_temperature = 0;  ///< K, static
  double mainstream_velocity = 0;     ///< m/s
  double coolant_temperature = 0;     ///< K, stagnation
  std::optional<FilmSlot> slot;
};

/// T_r = T + Pr^(1/3) V^2 / (2 c_p), for a turbulent boundary layer.
double recovery_temperature(const Film& film);

/// (T_wall - T_r) / (T_coolant - T_r).
double film_effectiveness(const Film& film, double wall_temperature);

inline constexpr std::array slot_model_names{"Kutateladze-Leontev", "Librizzi-Cresci",
                                             "Goldstein-Haji-Sheikh"};

/// The three models' adiabatic effectiveness `distance` metres behind the film's slot. A model
/// gives NaN ahead of the slot, and so close behind it that it would exceed 1.
std::array<double, 3> slot_models(const Film& film, double distance);

}  // namespace wallflux::inverse
