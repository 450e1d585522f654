#pragma once

#include <algorithm>
#include <array>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "mesh/geometry/hole.hpp"

namespace wallflux::mesh {

/// A tube along x, from 0. Its surfaces are inner, outer and ends.
struct Tube {
  double length = 0;
  double inner_diameter = 0;
  double outer_diameter = 0;
};

/// Names faces of a file by their numbers, or all those without a name that lie inside a box.
struct SurfaceChoice {
  std::string name;
  std::vector<int> numbers;
  std::optional<Plate> box;
  std::string where;  ///< Its place in the case file, for messages.
};

/// Names solids of a file by their numbers.
struct BodyChoice {
  std::string name;
  std::vector<int> numbers;
  std::string where;
};

/// The user's own .geo, .msh, STEP, IGES, BREP or STL file.
struct GeometryFile {
  std::filesystem::path path;
  double unit = 1;  ///< Metres per unit of the coordinates as written in the file.
  std::vector<SurfaceChoice> choices;
  std::vector<int> solids;  ///< The numbers of the solids that are the part; empty for all.
  double tolerance = 0;     ///< m; narrower gaps are closed. 0 chooses it from the part's size.
  double time_limit = 0;    ///< s of processor time to read the file; 0 chooses it from its size.
  double shown_unit = 0;    ///< Metres per unit of the lengths shown to the user; 0 for `unit`.
  std::vector<BodyChoice> bodies;
  /// Once the file has been surveyed: the names of the solids that touch, in pairs.
  std::vector<std::array<std::string, 2>> touching;
};

/// A round passage through a plate, or through a body that the user's file shows filled.
struct Channel {
  std::string name;
  std::vector<Vec3> centreline;  ///< From inlet to exit; in 2D, the one centre.
  double diameter = 0;
  /// The file's surfaces that close its ends. Without them, the ends are cut into the faces.
  std::vector<std::string> caps;
  /// How far each point of the centreline, and the diameter, may be from these values.
  double search = 0;
  double diameter_search = 0;
  std::vector<std::string> stale_caps;  ///< Drawn where it may not be; they join their faces.

  bool is_sought() const { return search > 0 || diameter_search > 0; }
};

/// A box that may hold the centrelines of straight channels, of which nobody has a drawing.
struct ChannelRegion {
  std::string name;  ///< Those that are found are this followed by 1, 2, ...
  Plate box;
  int along = 2;  ///< The axis that they roughly follow; in 2D, z.
  double diameter = 0;
  double diameter_search = 0;
  int most = 0;
};

/// Equal holes at a pitch. Their walls are the row's name followed by 1, 2, ...
struct HoleRow {
  std::string name;
  std::vector<std::string> walls;
};

/// A layer of a plate or of a tube's wall, which is a body of that name.
struct Layer {
  std::string name;
  double thickness = 0;
};
/// The bodies that nobody names: a plate or tube without layers, and what its layers leave.
inline constexpr const char* whole_part = "part";
inline constexpr const char* substrate = "substrate";
/// Layers fill the part if they miss its thickness by less than this share.
inline constexpr double layer_rounding = 1e-6;

/// Two surfaces of which one is the other moved by a pitch. What leaves one enters the other.
struct PeriodicPair {
  std::string first;
  std::string second;
  std::string where;
};

/// A part, in metres: exactly one of plate, tube and file.
struct Geometry {
  int dimension = 3;
  std::optional<Plate> plate;
  std::vector<Hole> holes;  ///< Through the plate, with those of the rows.
  std::vector<HoleRow> rows;
  std::optional<Tube> tube;
  std::optional<GeometryFile> file;
  std::vector<Channel> channels;
  std::optional<ChannelRegion> region;
  /// During a search: channels for which the mesh is graded, and which it does not show.
  std::vector<Channel> buried;
  std::vector<Layer> layers;             ///< From a plate's top down, or from a tube's outside in.
  std::vector<std::string> named_sides;  ///< Those of a plate that are not part of "sides".
  std::vector<std::string> mirrors;      ///< The surfaces that are planes of symmetry.
  std::vector<PeriodicPair> periodic;

  bool has_sought_channels() const {
    return region || std::ranges::any_of(channels, &Channel::is_sought);
  }
  bool is_periodic(const std::string& surface) const;
  /// Of a plate or a tube: its thickness, and its layers with the rest of it as the last.
  double thickness() const;
  std::vector<Layer> all_layers() const;
};

/// Asks for elements no larger than `size` within that distance of a point on a face.
struct SizeLimit {
  Vec3 point;
  double size = 0;
};

enum class Cells { quadrilaterals, triangles };

/// How a boundary is divided.
struct MeshOptions {
  double refinement = 1;  ///< Divides every element size.
  Cells cells = Cells::quadrilaterals;
};

}  // namespace wallflux::mesh
