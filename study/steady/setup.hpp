#pragma once

#include <optional>
#include <string>
#include <vector>

#include "bem/boundary.hpp"
#include "core/origin.hpp"
#include "study/conditions.hpp"
#include "study/materials.hpp"
#include "study/wall/film.hpp"

/// Steady conduction: the forward study, and the inverse study of hidden walls.
namespace wallflux::study::steady {

/// What was measured on one surface. Noises are standard deviations; 0 has them estimated.
struct Measurements {
  Samples temperature;  ///< K
  Samples flux;         ///< W/m2, out of the solid; empty for a camera alone.
  double temperature_noise = 0;
  double flux_noise = 0;
};

struct Surface {
  std::string name;  ///< As in the geometry.
  Conditions conditions;
  Measurements measured;
  std::optional<FilmOptions> film;
  std::string row;  ///< For messages: the row of holes whose table gave these values, if one did.

  bool is_hidden() const { return conditions.unknown != Unknown::none; }
  bool is_measured() const { return !measured.temperature.empty(); }
  const std::string& key() const { return row.empty() ? name : row; }
};

struct PointList {
  std::vector<Vec3> points;
  std::vector<std::string> rows;  ///< For messages: each one's place in its file; may be empty.
};

struct Output {
  PointList probes;
  bool interior_field = false;
  std::vector<double> lines{0, pi / 2, pi, 3 * pi / 2};  ///< rad round a hole
};

enum class Engine { boundary_elements, finite_elements };

struct EngineChoice {
  Engine engine = Engine::boundary_elements;
  std::string reason;  ///< Follows "because".
};

/// What the forward and the inverse study share: a part, and what is known of each surface.
struct Setup {
  mesh::Geometry geometry;
  mesh::MeshOptions mesh;
  bem::Order order = bem::Order::quadratic;
  std::optional<Engine> engine;    ///< Without it, the part and the method choose.
  std::optional<int> radial_axis;  ///< As in mesh::VolumeMeshOptions.
  Materials materials;
  std::vector<Surface> surfaces;
  Output output;
  Origin origin;  ///< Of the whole case.

  /// Null if there is none.
  const Surface* find(const std::string& name) const;
  Origin origin_of(const Surface& surface) const;
  /// Whether a surface is the wall of a hole, a slot or a tube, or is hidden.
  bool is_wall(const Surface& surface) const;
};

}  // namespace wallflux::study::steady
