#pragma once

#include <optional>

#include "core/timing.hpp"
#include "inverse/transient/estimate.hpp"
#include "study/banded.hpp"
#include "study/bodies.hpp"
#include "study/view/part_view.hpp"
#include "study/wall/wall.hpp"

/// What a transient study finds, in SI, with NaN where there is no value. Fluxes are positive out
/// of the solid. A history has a value for each time level. A field on the boundary has a value for
/// each node of each surface, surface after surface; these places are called slots.
namespace wallflux::study {
namespace transient {

/// A surface of the mesh.
struct MeshedSurface {
  std::string name;
  bool unknown = false;
  bool smooth = false;  ///< It is unknown, and not taken as uniform.
  double area = 0;      ///< m2; m in a plane, 1 in 1D
  int first_slot = 0;
  std::vector<int> nodes;  ///< Of the mesh, rising: one for each of its slots.
  /// Of a smooth wall in 2D: its slots from one end to the other, and the distance to each.
  std::vector<int> path;
  std::vector<double> distances;
};

/// The sensors that one table or one view gave. Dense points are averaged into fewer sensors.
struct SensorGroup {
  std::string name;  ///< "sensors", a surface's, or a view's
  Index first = 0;
  Index count = 0;
  long points = 0;
  double noise = 0;  ///< K in one reading
  long dead = 0;     ///< Further points, which were left out as dead or stuck.
};

/// What is known before anything is solved.
struct Setup {
  mesh::VolumeMesh mesh;
  std::vector<MeshedSurface> surfaces;  ///< In the mesh's order.
  std::vector<ViewFit> views;
  std::vector<SensorGroup> sensor_groups;  ///< Empty in a forward run.
  std::vector<Vec3> sensor_positions;
  std::vector<std::string> warnings;
  Timing timing;
};

/// Means over one surface.
struct SurfaceMeans {
  /// Histories. Those of a wall whose estimate varies in time have bands, and include h.
  Banded temperature;
  Banded flux;
  Banded h_history;
  std::vector<double> outlet_temperature;  ///< History of a coolant that warms; else empty.
  double heat_rate = 0;                    ///< W, as a mean over time; per m or m2 in 2D or 1D
  BandedValue h;
  /// Of a passage. Without a mass flow, it has no Reynolds number and no comparisons.
  std::optional<NusseltOutcome> passage;
  /// Of a wall, by regression.
  double r_squared = missing;
  double adiabatic_temperature = missing;
};

/// One standard deviation of h, as a share of it.
struct RelativeError {
  std::string source;
  std::vector<double> share;
};

/// What holds for the whole test, at the slots or at the probes. A field is empty if the run has
/// it nowhere.
struct WholeTestFields {
  Banded h;
  Banded nusselt;
  std::vector<double> r_squared;
  std::vector<double> adiabatic_temperature;
  /// If the case states uncertainties: each line of the budget, and their total.
  std::vector<RelativeError> errors;
  std::vector<double> total_error;
};

struct Snapshot {
  double time = 0;
  std::vector<double> solid_temperature;  ///< At the nodes; the rest are at the slots.
  std::vector<double> temperature;
  std::vector<double> flux;
  std::vector<double> fluid_temperature;
};

/// (places, levels), with the edges of the 95% bands; those are empty where there are none.
struct BandedHistory {
  Matrix value;
  Matrix low;
  Matrix high;

  /// One place's first levels.
  Banded row(Index place, Index levels) const {
    const auto part = [&](const Matrix& all) {
      std::vector<double> values(all.size() > 0 ? levels : 0);
      for (Index level = 0; level < std::ssize(values); ++level) {
        values[level] = all(place, level);
      }
      return values;
    };
    return {part(value), part(low), part(high)};
  }
};

struct ProbeValues {
  /// At each probe's own time, or at the end if it has none.
  Banded temperature;
  Banded flux;
  /// Where h varies in time, a probe with a time has the h and Nu of that time.
  WholeTestFields fields;
  BandedHistory temperature_history;
  BandedHistory flux_history;
};

/// A thermocouple that was predicted and not fitted. Residuals are measured less predicted.
struct LeftOutSensor {
  Index sensor = 0;
  double rms = 0;
  double mean = 0;
};

struct SensorFit {
  std::vector<std::string> names;  ///< Of the thermocouples, which come first.
  Matrix measured;                 ///< (sensors, levels)
  Matrix predicted;
  Matrix residuals;
  std::vector<double> sensor_rms;
  std::vector<LeftOutSensor> left_out;
  /// Of the readings that were fitted.
  double rms = 0;
  double rms_over_noise = 0;
  double correlation = 0;  ///< Between residuals at neighbouring levels.
};

/// The regularisation that was stated or chosen; absent where the method has no such thing.
struct Regularisation {
  std::optional<double> resolved_modes;
  std::optional<int> future_steps;
  std::optional<int> intervals;
  std::optional<int> iterations;
  std::optional<double> mollifier_radius;  ///< s
  int estimated_steps = 0;                 ///< After these, the flux is held.
  std::vector<double> convergence;         ///< The rms residual over the noise, by iteration.
};

/// The error of a wall's local answer, as an rms over the wall and a share of the answer's rms.
/// The lines are the noise, the discretisation if it is known, and the case's uncertainties.
struct WallBudget {
  int surface = 0;
  Budget lines;
  double total = 0;
};

/// Means over a wall of the errors in repeated simulated tests.
struct RepeatedErrors {
  int surface = 0;
  bool stepwise = false;  ///< Of h step by step, rather than of the answer.
  double bias = 0;
  double spread = 0;
  double rms = 0;
};

struct RepeatedNoise {
  bool of_h = true;  ///< Otherwise of the flux.
  std::vector<RepeatedErrors> walls;
  std::vector<double> rms;  ///< At the slots
};

struct BoilingPoint {
  double time = 0;
  BandedValue temperature;
  BandedValue flux;
};

/// The flux and h against the surface's temperature, level by level.
struct BoilingCurve {
  int surface = 0;
  std::string sensor;  ///< The thermocouple beside which it holds; empty for the wall's means.
  Banded temperature;
  Banded flux;
  Banded h;
  BoilingPoint peak;  ///< Of the flux
  std::optional<BoilingPoint> leidenfrost;
  double least_h = missing;  ///< Of the values that the data fix well.
  double greatest_h = missing;
  bool h_varies = false;  ///< Too much for one mean to stand for it.
};

/// h(T) as the unknown; it is linear between these temperatures.
struct FittedCurve {
  int surface = 0;
  std::vector<double> temperatures;
  Banded h;
};

/// One standard deviation of a stated input.
struct InputSize {
  std::string source;  ///< Its line in the budget.
  double size = 0;
  std::string unit;  ///< Empty for a share.
};

/// The fitted error of an input, in SI, or the factor by which it was wrong.
struct TransientCorrection {
  std::string owner;
  std::string name;
  double value = 0;
};

/// What only an inverse run has.
struct Inference {
  bool gives_h = false;    ///< Otherwise the answer is the flux.
  bool has_fluid = false;  ///< Some surface has a fluid temperature.
  SensorFit fit;
  Regularisation regularisation;
  std::vector<inverse::transient::Interval> intervals;  ///< Of a regression.
  std::vector<WallBudget> budgets;  ///< Empty for a method without bands or stated uncertainties.
  std::optional<RepeatedNoise> repeated_noise;
  std::vector<InputSize> inputs;
  std::vector<TransientCorrection> corrections;
  std::vector<double> time_constants;  ///< s, of the thermocouples; empty if none lags.
  std::vector<BoilingCurve> boiling_curves;
  std::vector<FittedCurve> fitted_curves;
};

/// What the case's points and views would read, with their noise, each as (places, times). A pixel
/// that misses the part, or a point off its surface, is NaN.
struct SimulatedReadings {
  std::vector<double> times;
  std::vector<Matrix> points;
  std::vector<Matrix> views;
};

}  // namespace transient

struct TransientCheck {
  transient::Setup setup;
  double solve_seconds = 0;  ///< Roughly, for one forward solve.
  double run_seconds = 0;
  double bytes = 0;
};

struct TransientOutcome {
  transient::Setup setup;
  std::vector<double> times;                      ///< Of the levels.
  std::vector<transient::SurfaceMeans> surfaces;  ///< In the mesh's order.
  transient::WholeTestFields fields;              ///< At the slots
  std::vector<double> final_temperature;          ///< At the slots
  std::vector<transient::Snapshot> snapshots;
  transient::ProbeValues probes;
  BodiesOutcome bodies;
  /// K rms on the surfaces, from the mesh and the step; absent if a coarser run failed.
  std::optional<double> discretisation_error;
  std::optional<transient::Inference> inference;
  transient::SimulatedReadings simulated;  ///< Of a forward run.
};

}  // namespace wallflux::study
