#pragma once

#include "core/timing.hpp"
#include "inverse/steady/anchor_method.hpp"
#include "study/bodies.hpp"
#include "study/face_list.hpp"
#include "study/steady/fit_outcome.hpp"
#include "study/steady/locate/outcome.hpp"
#include "study/steady/setup.hpp"
#include "study/view/part_view.hpp"
#include "study/wall/film.hpp"
#include "study/wall/wall.hpp"

/// What the steady studies find. Fluxes and heat rates are positive out of the solid. In 2D, areas
/// are in m and heat rates in W/m.
namespace wallflux::study {
namespace steady {

/// The errors of a hidden wall's h, or of its q if it has no fluid temperature.
struct WallBudget {
  bool of_coefficient = false;
  Budget local;  ///< The rms over the wall.
  /// For each line of `local`: its 95% half-width, and that of the mean, in % of the mean.
  std::vector<double> local_percent;
  std::vector<double> mean_percent;
};

/// How fine a feature the data resolve at some places on the hidden walls, and the values averaged
/// over that width, whose bands are narrower. All are empty for a method without bands.
struct Resolved {
  std::vector<double> width;  ///< m; NaN where nothing finer than the whole wall is resolved.
  Banded coefficient;         ///< NaN on a wall without a fluid temperature,
  Banded flux;                ///< and on one with it.
};

struct SurfaceOutcome {
  std::string name;
  bool hidden = false;
  double area = 0;              ///< m2
  double mean_temperature = 0;  ///< K
  BandedValue heat_rate;        ///< W
  BandedValue mean_h;           ///< W/(m2 K); NaN if the surface has no h.
  bool undecided = false;       ///< The data do not decide that mean.
  double resolution = missing;  ///< m; the median over a hidden wall of Resolved::width.
  std::optional<bool> blocked;  ///< Of a hole or channel whose h has a band.
  std::optional<WallBudget> budget;
  std::optional<FilmOutcome> film;
  std::optional<WallOutcome> wall;
};

/// Heat rates in W.
struct EnergyBalance {
  double walls = 0;
  double other_surfaces = 0;
  double released = 0;  ///< By heat sources.
  double imbalance = 0;
};

/// Values at the points of a mesh. Its surfaces share no points, since q jumps between them.
struct SurfaceField {
  mesh::SurfaceMesh mesh;
  HeatTransfer values;
  /// Beside hidden walls: the measured fields, smoothed as they were transferred, less the computed
  /// ones. NaN where nothing was measured.
  std::vector<double> temperature_residual;
  std::vector<double> flux_residual;
  /// With bands: the noise's part of the variance of q that noise and smoothing cause together.
  /// It is near 1 where the data decide the value, and near 0 where only the smoothing does.
  std::vector<double> data_share;
  Resolved resolved;
  std::vector<double> arc_length;  ///< m, in 2D
};

/// Values at given points, NaN where one has no meaning: q and h exist only on a surface.
struct PointValues {
  HeatTransfer values;
  std::vector<Vec3> flux_vector;  ///< W/m2
  Resolved resolved;
};

/// The metal in quadratic triangles or tetrahedra.
struct InteriorField {
  std::vector<Vec3> points;
  std::vector<int> connectivity;  ///< The points of each cell in turn, in VTK's order.
  std::vector<double> temperature;
  std::vector<Vec3> flux_vector;
  std::vector<std::string> bodies;  ///< Of finite elements.
  std::vector<int> cell_bodies;
};

struct Discretisation {
  long unknowns = 0;
  long elements = 0;
  std::string vector_instructions;
  double compression_error = 0;  ///< 0 if the matrix was not compressed.
  double compression_tolerance = 0;
  int dimension = 3;  ///< Of the mesh.
  EngineChoice engine;
  long flattened_cells = 0;  ///< See mesh::VolumeMesh.
};

/// The state of the part, whether its conditions were given or estimated.
struct PartOutcome {
  std::vector<SurfaceOutcome> surfaces;  ///< Walls first.
  EnergyBalance balance;
  /// The hidden walls, or in a forward study those of holes and tubes; and all other surfaces.
  std::optional<SurfaceField> wall_field;
  std::optional<SurfaceField> outer_field;
  std::optional<InteriorField> interior;
  BodiesOutcome bodies;  ///< Of finite elements.
  std::optional<PointValues> probes;
  Discretisation discretisation;
  std::vector<std::string> warnings;
  Timing timing;
};

struct SinkOutcome {
  std::vector<Vec3> points;
  std::vector<double> strengths;   ///< W taken
  std::vector<std::string> walls;  ///< The wall that each one serves.
  double total = 0;                ///< W
  double through_caps = 0;         ///< W
};

struct AnchorOutcome {
  inverse::LCurve curve;
  Samples flux;  ///< W/m2 at the anchors
};

struct SimulatedSurface {
  std::string name;
  Samples temperature;  ///< K
  Samples flux;         ///< W/m2; empty without a flux noise.
};

struct SimulatedImage {
  std::string name;
  measure::Picture image;  ///< K
  std::vector<measure::Marker> markers;
};

}  // namespace steady

struct ForwardOutcome : steady::PartOutcome {
  std::vector<steady::SimulatedSurface> simulated_surfaces;
  Samples simulated_sensors;  ///< K
  std::vector<steady::SimulatedImage> simulated_images;
  std::vector<steady::Correction> simulated_errors;  ///< As they were drawn.
  long solves = 0;
  long factorisations = 0;
};

struct SteadyOutcome : steady::PartOutcome {
  steady::FitOutcome fit;
  std::vector<ViewFit> views;
  std::optional<inverse::Optimum> optimum;  ///< Of the sink and anchor methods.
  std::optional<steady::SinkOutcome> sinks;
  std::optional<steady::AnchorOutcome> anchors;
  std::optional<steady::SearchOutcome> search;
};

/// What meshing and validating either kind of case shows.
struct SteadyCheck {
  std::optional<FaceList> faces;  ///< Of a geometry file.
  /// Why the case cannot run. It is kept here, and not thrown, only where faces have no name,
  /// since the user needs their list to mend it. The figures below are then unset.
  std::string refusal;
  struct Area {
    std::string surface;
    double area = 0;  ///< m2
  };
  std::vector<Area> areas;
  double extent = 0;  ///< m
  long elements = 0;
  long unknowns = 0;
  double memory = 0;  ///< Bytes at the peak of a run.
  long sinks = 0;
  steady::EngineChoice engine;
  std::vector<ViewFit> views;
  std::vector<std::string> warnings;
};

}  // namespace wallflux::study
