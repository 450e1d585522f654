#pragma once

#include <optional>

#include "mesh/geometry/geometry.hpp"
#include "mesh/surface/surface_mesh.hpp"
#include "study/banded.hpp"

/// What a search makes of channels. Lengths are in m.
namespace wallflux::study::steady {

using Lines = std::vector<std::vector<Vec3>>;

/// A channel in one place.
struct ChannelShape {
  std::vector<Vec3> centreline;
  double diameter = 0;
  double least_wall = 0;
  mesh::SurfaceMesh wall;
  Lines sketch;  ///< Its section at each point of the centreline, and lines along its wall.
};

struct ChannelOutcome {
  std::string name;
  std::optional<ChannelShape> drawn;  ///< None if it was detected.
  /// None if it is blocked, and the data show no void either.
  std::optional<ChannelShape> found;
  std::vector<ChannelShape> rivals;  ///< Other places that fit about as well.

  /// By point of the centreline: the semi-axes of the ellipse that holds it with 95% probability,
  /// the longer first.
  std::vector<std::array<Vec3, 2>> regions;
  double widest_region = 0;
  double shift = missing;  ///< The greatest of any point from the drawing.
  bool located = false;    ///< The data decide its place.

  /// The least thickness between it and a face that holds none of its ends; that face, and where.
  BandedValue least_wall;
  std::string thinnest_surface;
  Vec3 thinnest_place;

  std::optional<BandedValue> diameter;  ///< If it was sought.
  bool diameter_decided = false;
};

struct SearchOutcome {
  std::vector<ChannelOutcome> channels;
  Lines outline;  ///< The edges of the part.
  long evaluations = 0;
  long local_fits = 0;
  long meshes = 0;  ///< Of the final fit, which meshes again if a channel still moves.
  long unknowns = 0;
  double misfit = missing;  ///< The rms of its whitened residual; about 1 for a good fit.
  /// Of a detection: the least cost with no channel, with one, and so on.
  std::vector<double> costs;
};

}  // namespace wallflux::study::steady
