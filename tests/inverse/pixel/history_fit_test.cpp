#include <hwy/targets.h>

#include <algorithm>
#include <catch2/catch.hpp>
#include <cmath>

#include "tests/inverse/pixel/rig.hpp"

using namespace wallflux;
using namespace wallflux::inverse::pixel;
using namespace wallflux::test::pixel;

namespace {

/// Asserts that the estimates are unbiased, and that 95% of their bands hold the truth.
void check_calibration(const FittedMap& estimate, double truth) {
  double bias = 0;
  double inside = 0;
  for (std::size_t i = 0; i < estimate.value.size(); ++i) {
    const double error = (estimate.value[i] - truth) / estimate.deviation(i);
    bias += error;
    inside += std::abs(error) < band_factor ? 1 : 0;
  }
  const auto count = static_cast<double>(estimate.value.size());
  CHECK(bias / count == Approx(0).margin(0.25));
  CHECK(inside / count == Approx(0.95).margin(0.02));
}

}  // namespace

TEST_CASE("Histories give back h from 1 to 100,000") {
  const bool heated = GENERATE(false, true);
  const History coefficients{1, 1e5, 10, 1e4, 100, 1e3};
  const Window window = frames(30);
  Experiment experiment = acrylic(6);
  experiment.mixing.assign(6, heated ? initial : 400);
  experiment.heater = heated ? fem::Drive{0, {{0, 2000}}} : fem::Drive{};
  Film film;
  for (const double h : coefficients) {
    film.pixels.push_back(simulate(experiment, h, experiment.mixing[0], window.times));
  }
  const Maps maps = fit_histories(experiment, film, window);
  for (std::size_t i = 0; i < coefficients.size(); ++i) {
    // Under a heater, h = 1 carries off only a hundredth of the flux.
    CHECK(maps.h.value[i] == Approx(coefficients[i]).epsilon(heated && i == 0 ? 2e-2 : 2e-3));
  }
}

TEST_CASE("Every instruction set gives the same fit") {
  const Window window = frames(45);
  const Experiment experiment = acrylic(301);
  Film film;
  Random random(1);
  film.add_noisy(simulate(experiment, 90, 350, window.times), 301, 0.1, random);
  const Maps widest = fit_histories(experiment, film, window);
  for (const auto target : hwy::SupportedAndGeneratedTargets()) {
    hwy::SetSupportedTargetsForTest(target);
    const Maps maps = fit_histories(experiment, film, window);
    hwy::SetSupportedTargetsForTest(0);
    CHECK_THAT(maps.h.value, Catch::Matchers::Approx(widest.h.value).epsilon(1e-8));
  }
}

TEST_CASE("Bands hold the truth 95 times in 100") {
  const std::string kind =
      GENERATE("stated noise", "six frames", "gaps", "initial frames", "derived flux",
               "derived flux, initial frames", "measured flux");
  CAPTURE(kind);
  const auto is = [&](const char* word) { return kind.find(word) != std::string::npos; };
  constexpr int pixels = 1500;
  constexpr double noise = 0.1;
  const Window window = frames(is("six") ? 6 : 120);
  Experiment experiment = acrylic(pixels);
  experiment.noise = is("stated") ? noise : 0;
  const History history = simulate(experiment, 90, 350, window.times);
  Random random(2);
  Film film;
  film.add_noisy(history, pixels, noise, random);
  for (int i = 0; i < pixels && is("gaps"); ++i) {
    std::fill_n(film.pixels[i].begin() + random.index(40), 1 + random.index(80), missing);
  }
  for (int i = 0; i < pixels && is("initial"); ++i) {
    experiment.initial_frames = 2;
    experiment.initial[i] += noise / std::sqrt(2) * random.normal();
  }
  Film fluxes;
  History flux = history;
  std::ranges::transform(flux, flux.begin(), [](double t) { return 90 * (t - 350); });
  fluxes.add_noisy(flux, is("measured") ? pixels : 0, 60, random);

  const Maps maps =
      is("flux") ? fit_lines(experiment, film, is("measured") ? &fluxes : nullptr, window, window)
                 : fit_histories(experiment, film, window);
  REQUIRE(maps.count(Status::good) == pixels);
  CHECK(std::ranges::count(maps.misfit, 1) < pixels / 100);
  check_calibration(maps.h, 90);
  check_calibration(maps.reference, 350);
}

TEST_CASE("Measured gas histories give h and the effectiveness") {
  const Window window = frames(100);
  Experiment experiment = acrylic(1);
  std::vector<Property::Row> mainstream;
  for (int i = 0; i <= 60; ++i) {
    mainstream.emplace_back(i, 360 - 60 * std::exp(-i / 4.0));
  }
  experiment.first = fem::Drive::from(Property(mainstream));
  experiment.second = fem::Drive::from(Property({{0, 295}, {60, 305}}));
  Film film;
  film.pixels = {simulate(experiment, 120, 0.3, window.times)};
  const Maps fitted = fit_histories(experiment, film, window);
  CHECK(fitted.h.value[0] == Approx(120).epsilon(3e-4));
  CHECK(fitted.mixing.value[0] == Approx(0.3).margin(1e-4));
  CHECK(fitted.reference.value[0] == Approx(0.7 * 360 + 0.3 * 305).margin(0.01));

  film.pixels[0][50] = missing;
  const Window late{9, {window.times.begin() + 9, window.times.end()}};
  const Maps line = fit_lines(experiment, film, nullptr, window, late);
  CHECK(line.h.value[0] == Approx(120).epsilon(3e-3));
  CHECK(line.mixing.value[0] == Approx(0.3).margin(1e-3));

  // Taken for a perfect step, the same history is not passed off as a good fit.
  const Maps as_step = fit_histories(acrylic(1), film, window);
  CHECK((as_step.status[0] == Status::not_converged || as_step.misfit[0] == 1));
}

TEST_CASE("A derived flux's band allows for frames that are too far apart") {
  const Window window = frames(20);
  const Experiment experiment = acrylic(1);
  Film film;
  film.pixels = {simulate(experiment, 2000, 350, window.times)};
  const Maps maps = fit_lines(experiment, film, nullptr, window, window);
  CHECK(std::abs(maps.h.value[0] - 2000) > 20);
  CHECK(std::abs(maps.h.value[0] - 2000) < band_factor * maps.h.deviation(0));
}

TEST_CASE("A pixel that fails gets a status and no number") {
  const Window window = frames(100);
  Experiment experiment = acrylic(8);
  const History good = simulate(experiment, 90, 350, window.times);
  History swinging;
  for (const double time : window.times) {
    swinging.push_back(initial + 20 * std::sin(time / 8));
  }
  Random random(3);
  Film film;
  film.add_noisy(good, 3, 0.1, random);
  film.pixels.insert(film.pixels.end(), {History(100, 310), History(100, missing), swinging});
  film.add_noisy(History(100, initial), 1, 0.1, random);
  film.add_noisy(simulate(experiment, 1, 350, window.times), 1, 0.1, random);
  experiment.wanted[1] = false;
  std::fill(film.pixels[0].begin() + 60, film.pixels[0].end(), missing);
  std::fill(film.pixels[5].begin() + 90, film.pixels[5].end(), missing);
  film.pixels[7].back() = missing;
  experiment.time_limit = window.times[98];

  const Maps maps = fit_histories(experiment, film, window);
  CHECK(maps.status == std::vector{Status::good, Status::masked, Status::past_limit, Status::dead,
                                   Status::dead, Status::not_converged, Status::dead,
                                   Status::not_converged});
  for (std::size_t i = 1; i < maps.status.size(); ++i) {
    CHECK(std::isnan(maps.h.value[i]));
    CHECK(std::isnan(maps.reference.value[i]));
  }
}
