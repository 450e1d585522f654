#include <fmt/core.h>

#include <algorithm>
#include <catch2/catch.hpp>
#include <cmath>
#include <numeric>

#include "core/constants.hpp"
#include "tests/support/npy.hpp"
#include "tests/support/paths.hpp"
#include "tests/support/program.hpp"
#include "tests/support/slab.hpp"

using namespace wallflux;
using namespace wallflux::test;
using Settings = std::vector<std::string>;
using Values = std::vector<double>;

namespace {

const auto film_example = source_folder() / "cases/film-cooling";
const auto foil_example = source_folder() / "cases/heater-foil";

struct Run : Scratch {
  Outcome outcome;

  void operator()(const std::filesystem::path& file, const Settings& settings = {}) {
    outcome = run_case(file, *this / "out", settings);
  }
  Csv csv(const std::string& name) const { return Csv(*this / "out" / (name + ".csv")); }
  double number(const std::string& key) const {
    return Json(*this / "out/summary.json").number(key);
  }
};

void check_refusal(const std::filesystem::path& file, const Settings& settings,
                   const std::string& words) {
  std::vector<std::string> arguments{"run", file, "--out", Scratch().path()};
  for (const std::string& setting : settings) {
    arguments.insert(arguments.end(), {"--set", setting});
  }
  const Outcome outcome = run_wallflux(arguments);
  INFO(outcome.err);
  CHECK(outcome.status == 2);
  CHECK_THAT(outcome.err, Catch::Contains(words));
}

const Values rig_h{40, 80, 120, 60, 100, 140};
const Values rig_initial{295, 296, 297, 298, 299, 300};

/// Two rows of three pixels, each with its own initial temperature, filmed at uneven times into a
/// folder of ResearchIR files in Celsius. The fluid is at 350 K.
struct Rig : Run {
  std::filesystem::path file = *this / "case.toml";

  explicit Rig(double ramp = 0, double depth = 0) {
    Values times;
    std::string log = "t [s]\n";
    for (int i = 1; i <= 60; ++i) {
      times.push_back(0.3 * i + 0.005 * i * i);
      log += fmt::format("{}\n", times.back());
    }
    std::vector<Values> celsius(times.size());
    Values fluxes(6 * times.size());
    for (int pixel = 0; pixel < 6; ++pixel) {
      const double h = rig_h[pixel];
      const double start = rig_initial[pixel];
      const Values rise = Slab{.depth = depth, .cells = 150}.rises(
          h, [&](double t) { return h * (350 - start) + ramp * t; }, times, 10);
      for (std::size_t i = 0; i < times.size(); ++i) {
        celsius[i].push_back(start + rise[i] - zero_celsius);
        fluxes[6 * i + pixel] = h * (start + rise[i] - 350);
      }
    }
    std::filesystem::create_directory(*this / "frames");
    for (std::size_t i = 0; i < times.size(); ++i) {
      const Values& t = celsius[i];
      write(fmt::format("frames/f{}.csv", i),
            fmt::format("Units = Temperature (C)\n\n{},{},{}\n{},{},{}\n", t[0], t[1], t[2], t[3],
                        t[4], t[5]));
    }
    write("flux.npy", npy("<f8", "(60, 2, 3)", fluxes));
    write("initial.npy", npy("<f8", "(2, 3)", rig_initial));
    write("times.csv", log);
    write("points.csv", "row,column\n0,0\n0,1\n0,2\n1,0\n1,1\n1,2\n");
    write("case.toml",
          "format = 1\nstudy = 'pixel'\nlength_unit = 'mm'\n"
          "material = { conductivity = 0.187, density = 1190, specific_heat = 1460.43 }\n"
          "initial.temperature = 'initial.npy'\noutput.probes = 'points.csv'\n"
          "camera = { frames = 'frames', frame_times = 'times.csv', pixel_size = 10 }\n");
  }

  double error(const Settings& settings) {
    (*this)(file, settings);
    return relative_error(csv("probes")["h"], rig_h);
  }
};

}  // namespace

TEST_CASE("The film-cooling example recovers h and the effectiveness") {
  Run run;
  run(film_example / "case.toml");
  const Csv truth(film_example / "truth.csv");
  const Csv probes = run.csv("probes");
  CHECK(relative_error(probes["h"], truth["h"]) < 0.007);
  const Values low = probes["effectiveness_low"];
  const Values high = probes["effectiveness_high"];
  int inside = 0;
  for (std::size_t i = 0; i < low.size(); ++i) {
    inside += low[i] < truth["effectiveness"][i] && truth["effectiveness"][i] < high[i] ? 1 : 0;
    REQUIRE(high[i] - low[i] < 0.02);
  }
  CHECK(inside > 0.92 * static_cast<double>(low.size()));
  CHECK(run.outcome.err.find("warning") == std::string::npos);
  CHECK(run.number("pixels/dead") == 1);
  CHECK(run.number("pixels/masked") == 12);
  CHECK(run.number("fit/median_residual") == Approx(0.05).epsilon(0.02));
  // h is proportional to k / sqrt(alpha).
  CHECK(run.number("budget/conductivity") == Approx(196 * 0.004 / 0.187).epsilon(1e-3));
  CHECK(run.number("budget/diffusivity") == Approx(98 * 2e-9 / 1.076e-7).epsilon(1e-3));
  for (const char* name : {"maps.vti", "h.npy", "effectiveness.npy", "status.npy", "report.html"}) {
    CHECK(std::filesystem::exists(run / "out" / name));
  }

  const Csv lateral = run.csv("lateral");
  double sum = 0;
  for (std::size_t i = 0; i < truth["h"].size(); ++i) {
    sum += truth["column"][i] == 29 ? truth["effectiveness"][i] : 0;
  }
  CHECK(lateral["x_D"][29] == Approx(6.25));
  CHECK(lateral["effectiveness"][29] == Approx(sum / 12).margin(0.002));
  // Air at 317.6 K: rho = 1.111, mu = 1.93e-5, k = 0.0276, Pr = 0.705; x = 0.25 m.
  const double reynolds = 1.111 * 20 * 0.25 / 1.93e-5;
  const double h0 = 0.0308 * std::pow(reynolds, 0.8) * std::cbrt(0.705) * 0.0276 / 0.25;
  CHECK(lateral["h0"][29] == Approx(h0).epsilon(0.01));
  CHECK(lateral["h_ratio"][29] == Approx(lateral["h"][29] / lateral["h0"][29]));

  const Csv sensitivity = run.csv("sensitivity");
  CHECK(sensitivity["determinant"].back() > 10 * sensitivity["determinant"][59]);
  CHECK(sensitivity["h_half_width"].back() == Approx(run.number("budget/noise")).epsilon(0.3));
}

TEST_CASE("The ramp lowers the uncertainty where h is low") {
  const Values truth = Csv(foil_example / "truth.csv")["h"];
  Run ramp;
  Run step;
  ramp(foil_example / "case.toml");
  step(foil_example / "step.toml");
  CHECK(relative_error(ramp.csv("probes")["h"], truth) < 1e-3);
  CHECK(step.csv("probes")["h"][5] == Approx(truth[5]).epsilon(3e-3));
  CHECK(step.csv("probes").text("status")[10] == "never_indicated");
  CHECK(std::isnan(step.csv("probes")["h"][10]));

  // The figures in the manual.
  const Csv budget = ramp.csv("budget");
  CHECK(budget["term_at_low_h"].back() == Approx(5.4).margin(0.05));
  CHECK(step.csv("budget")["term_at_low_h"].back() == Approx(10.0).margin(0.05));
  const Values shares = budget["share"];
  CHECK(std::accumulate(shares.begin(), shares.end() - 1, 0.0) == Approx(shares.back()));
}

TEST_CASE("A jet's results come from the peak of green, with Nu and Re") {
  Run run;
  run(foil_example / "video.toml",
      {"gas.density=1.2", "gas.viscosity=1.8e-5", "gas.conductivity=0.025",
       "jet.correlation='Re^0.5 * Z_D / (1 + r_D)'"});
  CHECK(relative_error(run.csv("probes")["h"], Csv(foil_example / "truth.csv")["h"]) < 2e-3);
  const double reynolds = 0.87 * 0.015 * std::sqrt(2 * 1.2 * 780) / 1.8e-5;
  CHECK(run.number("jet/reynolds") == Approx(reynolds));
  const Csv radial = run.csv("radial");
  const Values radii = radial["r_D"];
  for (const int ring : {0, 5, 10}) {
    const double nusselt =
        (110 + 240 * std::exp(-std::pow(radii[ring] / 2.4, 1.7))) * 0.015 / 0.025;
    CHECK(radii[ring] == Approx(ring / 3.0).margin(0.05));
    CHECK(radial["Nu"][ring] == Approx(nusselt).epsilon(3e-3));
    CHECK(radial["Nu_scaled"][ring] == Approx(nusselt / std::pow(reynolds, 0.7)).epsilon(3e-3));
    CHECK(radial["Nu_correlation"][ring] == Approx(6 * std::sqrt(reynolds) / (1 + radii[ring])));
  }
}

TEST_CASE("Entrainment is a number, a table or a formula") {
  Run run;
  const auto file = run.write("eta.csv", "r/D;eta\n0;0,9\n5;0,4\n");
  const auto [setting, expected] = GENERATE_COPY(
      table<std::string, double>({{"0.5", 0.5},
                                  {"[[0, 0.9], [5, 0.4]]", 0.9 - 0.5 * std::sqrt(2) / 3},
                                  {"file", 0.9 - 0.5 * std::sqrt(2) / 3},
                                  {"'exp(-r_D)'", std::exp(-5 * std::sqrt(2) / 3)}}));
  run(foil_example / "case.toml",
      {"jet.entrainment=" + (setting == "file" ? file.string() : setting)});
  CHECK(run.csv("probes")["T_ref"][5] == Approx(294.15 + 6 * expected).margin(1e-6));
}

TEST_CASE("A folder of frames at uneven times is fitted in every way") {
  Rig rig;
  CHECK(rig.error({}) < 1e-3);
  CHECK(relative_error(rig.csv("probes")["T_ref"], Values(6, 350)) < 1e-4);
  CHECK(rig.error({"flow.fluid_temperature=350", "inverse.window=[5, 20]"}) < 3e-4);
  CHECK(rig.number("fit/frames") == 27);
  CHECK(rig.error({"flow.mainstream_temperature=400"}) < 1e-3);
  CHECK(relative_error(rig.csv("probes")["T_ref"], Values(6, 350)) < 1e-4);
  CHECK(rig.error({"inverse.fit=linear"}) < 5e-3);
  CHECK(rig.error({"inverse.fit=linear", "flow.fluid_temperature=350"}) < 2e-3);
  CHECK(rig.error({"inverse.fit=linear", "flux.frames=flux.npy", "flux.scale_uncertainty=0.01"}) <
        1e-5);
  CHECK(rig.number("budget/flux") == Approx(1.96).epsilon(1e-3));
  check_refusal(rig.file, {"inverse.fit=linear", "flux.frames=flux.npy", "flux.scale=-1"},
                "positive out of the solid");
}

TEST_CASE("A heater foil is fitted from whole histories at a depth") {
  Rig rig(80, 0.2e-3);
  rig.write("heater.csv", "t [s],q [kW/m2]\n0,0\n50,4\n");
  CHECK(rig.error({"heater.ramp=80", "camera.depth=0.2", "flow.fluid_temperature=350"}) < 1e-3);
  CHECK(rig.error({"heater.flux=heater.csv", "camera.depth=0.2"}) < 1e-3);
  rig.error({"heater.ramp=80"});
  CHECK(rig.outcome.says("departs smoothly from the model"));
}

TEST_CASE("A second test is the baseline, within a mask and a region") {
  Rig rig;
  rig.error({});
  std::filesystem::copy_file(rig / "out/h.npy", rig / "h0.npy");
  rig.write("mask.csv", "1,1,0\n1,1,1\n");
  rig.error({"baseline.h=h0.npy", "baseline.scale=0.5", "camera.mask=mask.csv",
             "camera.region.columns=[1, 2]", "flow.direction=up"});
  CHECK(rig.csv("probes").text("status") ==
        Settings{"masked", "good", "masked", "masked", "good", "good"});
  const Csv lateral = rig.csv("lateral");
  CHECK(relative_error(lateral["h"], {80, 120}) < 1e-3);
  CHECK(relative_error(lateral["h_ratio"], {2, 2}) < 1e-5);
  CHECK(lateral["x"] == Values{0.01, 0});
}

TEST_CASE("A thin plate limits the time that counts") {
  Rig rig;
  CHECK(rig.error({"material.thickness=3"}) < 2e-3);
  CHECK(rig.outcome.says("only until 20.91 s"));
  CHECK(rig.number("fit/frames") == 41);
  check_refusal(rig.file, {"material.thickness=3", "inverse.window=[0, 30]"},
                "6 past the semi-infinite limit");

  rig(foil_example / "case.toml", {"material.thickness=6"});
  const Csv probes = rig.csv("probes");
  for (std::size_t i = 0; i < probes["h"].size(); ++i) {
    const bool late = probes["indication_time"][i] > square(0.006) / (4 * 1.076e-7);
    CHECK(probes.text("status")[i] == (late ? "past_limit" : "good"));
  }
  CHECK(rig.number("pixels/past_limit") > 0);
}

TEST_CASE("Mistakes in a pixel case are named") {
  Rig rig;
  const auto film = film_example / "case.toml";
  const auto foil = foil_example / "case.toml";
  check_refusal(film, {"camera.temperature_unit=K", "initial.temperature=22"}, "Celsius");
  check_refusal(film, {"camera.frame_rate=1"}, "runs from 0 s to 60 s");
  check_refusal(film, {"material.diffusivity=0.1076"}, "no solid");
  check_refusal(film, {"flow.fluid_temperature=60"}, "described twice");
  check_refusal(film, {"camera.region.rows=[3, 12]"}, "camera.region.rows");
  check_refusal(film, {"inverse.window=[70, 80]"}, "0 frames are left");
  check_refusal(foil, {"crystal.depth=137"}, "length_unit");
  check_refusal(foil, {"jet.entrainment='2 * r'"}, "jet.entrainment");
  check_refusal(foil, {"heater.ramp=5", "heater.ramp_uncertainty=0"}, "441 not converged");
  rig.write("small.csv", "1,1\n1,1\n");
  check_refusal(rig.file, {"camera.mask=small.csv"}, "one image of 2 by 3");
  rig.write("frames/f41.csv", "Units = Temperature (C)\n\n50,50,50\n");
  check_refusal(rig.file, {}, "f41.csv: has 1 rows");
  CHECK(run_wallflux({"check", rig.file}).status == 2);
}
