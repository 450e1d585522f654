#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "bem/conduction.hpp"
#include "core/samples.hpp"
#include "inverse/volume/volume_model.hpp"
#include "measure/surface_fit.hpp"

/// The steady inverse problem: from readings on the outside of a part to q and h on its walls.
/// Noises and uncertainties are standard deviations.
namespace wallflux::inverse {

struct MeasuredField {
  std::shared_ptr<const Samples> samples;
  std::shared_ptr<const measure::SurfaceFit> fit;
  double noise = 0;  ///< Of one reading; of one of weight 1 where each has its own.
};

/// What one instrument read on one surface. Without a measured flux, its laws must be known.
/// Where several instruments read a surface, one with a flux comes first.
struct MeasuredSurface {
  int surface = 0;
  MeasuredField temperature;
  std::optional<MeasuredField> flux;
  /// The doubt about the fitted flux is one of the uncertain inputs, and so no part of the noise.
  bool flux_is_an_input = false;
};

/// Thermocouples inside the metal.
struct Sensors {
  std::vector<bem::Target> places;
  std::vector<double> temperatures;
  std::vector<double> noises;
};

/// A wall whose heat transfer is sought: q = law(T) + h (T - fluid temperature).
struct HiddenWall {
  std::string name;
  std::vector<int> elements;  ///< Of SteadyProblem::wall_boundary.
  bool uniform = false;
  bool has_fluid = false;  ///< Without a fluid temperature, only q is estimated.
  Vec3 axis;               ///< Of a straight hole; else zero.
  std::string row;         ///< Of like holes; else empty.
};

struct SteadyProblem {
  std::shared_ptr<const bem::Boundary> boundary;
  bem::Kirchhoff material{1.0, 0};
  /// For each node of `boundary`. Those of measured flux, caps and hidden walls have no flow.
  std::vector<bem::Law> laws;
  std::vector<MeasuredSurface> measured;
  Sensors sensors;

  /// The mesh that holds the hidden walls: `boundary` itself, unless that shows them filled.
  std::shared_ptr<const bem::Boundary> wall_boundary;
  /// For each node of `wall_boundary`: its fluid temperature, and any heater, radiation or coating.
  std::vector<bem::Law> wall_laws;
  std::vector<HiddenWall> walls;
  /// For finite elements, of which `material` is the reference. Without it, boundary elements
  /// solve.
  std::optional<VolumeModel> volume;

  /// Minus the flux that a gradient of the potential drives behind an element of the boundary.
  Vec3 conduct(int element, const Vec3& gradient, double temperature) const;
  /// The typical conductivity there over that of `material`.
  double relative_conductivity(int element) const;
  /// The heat that the bodies release, in the form that an engine takes.
  Matrix known_strengths() const;
  bool walls_are_meshed() const { return wall_boundary == boundary; }
  std::vector<int> nodes_of(const MeasuredSurface& surface) const {
    return boundary->nodes_of(surface.temperature.fit->elements());
  }
};

std::unique_ptr<bem::Engine> make_engine(const SteadyProblem& problem,
                                         std::vector<bem::Condition> conditions,
                                         std::vector<bem::Source> sources, Timing& timing);

}  // namespace wallflux::inverse
