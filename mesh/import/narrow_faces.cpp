#include "mesh/import/narrow_faces.hpp"

#include <gmsh.h>

#include <algorithm>
#include <cmath>

#include "core/constants.hpp"
#include "mesh/import/file_model.hpp"

namespace wallflux::mesh {
namespace {

using Curve = NarrowFaces::Curve;

constexpr int curve_steps = 64;
/// Of the part's size: a fifth of the largest element. Wider faces cost little as they are.
constexpr double widest = 1.0 / 50;
constexpr double least_slenderness = 3;
/// In widths. A mitred or oblique end is longer than the face is wide.
constexpr double longest_end = 2.5;
/// Radians: half a circle, and rounding.
constexpr double most_turn = 3.3;
/// Of the part's size. A parabola misses an arc by about its length times turn^3 / 500.
constexpr double shape_error = 3e-4;
/// A curved face with more curves than this may be a wide one that is full of holes.
constexpr std::size_t most_curves = 12;
/// Radians. Bent faces that turn so far between them are the wall of a hole or of a pin.
constexpr double tube_turn = 1.5 * pi;
constexpr double slight_turn = 0.2;

struct Face {
  std::vector<int> curves;  ///< A seam is there twice, and a pole not at all.
  double width = 0;
  double turn = 0;  ///< Across the width.
};

std::string type_of(int dimension, int tag) {
  std::string type;
  gmsh::model::getType(dimension, tag, type);
  return type;
}

Curve trace(int tag) {
  std::vector<double> low;
  std::vector<double> high;
  gmsh::model::getParametrizationBounds(1, tag, low, high);
  std::vector<double> places;
  for (int i = 0; i <= curve_steps; ++i) {
    places.push_back(low[0] + (high[0] - low[0]) * i / curve_steps);
  }
  Curve curve{points_on(1, tag, places)};
  for (int i = 1; i <= curve_steps; ++i) {
    const Vec3 step = curve.points[i] - curve.points[i - 1];
    curve.length += norm(step);
    if (i > 1 && norm(step) > 0) {
      const Vec3 before = curve.points[i - 1] - curve.points[i - 2];
      const double bend = std::atan2(norm(cross(before, step)), dot(before, step));
      curve.turn += bend;
      curve.curvature = std::max(curve.curvature, 2 * bend / (norm(before) + norm(step)));
    }
  }
  return curve;
}

/// Of a curved face of Gmsh's own kernel, which fills the unit square of its parameters.
double untrimmed_area(int face) {
  constexpr int steps = 6;
  std::vector<double> places;
  for (int i = 0; i < steps; ++i) {
    for (int j = 0; j < steps; ++j) {
      places.insert(places.end(), {(i + 0.5) / steps, (j + 0.5) / steps});
    }
  }
  std::vector<double> d;
  gmsh::model::getDerivative(2, face, places, d);
  double area = 0;
  for (std::size_t i = 0; i < d.size(); i += 6) {
    area += norm(cross({d[i], d[i + 1], d[i + 2]}, {d[i + 3], d[i + 4], d[i + 5]}));
  }
  return area / (steps * steps);
}

double curvature_in_middle(int face) {
  std::vector<double> low;
  std::vector<double> high;
  std::vector<double> curvature;
  gmsh::model::getParametrizationBounds(2, face, low, high);
  gmsh::model::getCurvature(2, face, {(low[0] + high[0]) / 2, (low[1] + high[1]) / 2}, curvature);
  return std::abs(curvature.at(0));
}

class Finder {
 public:
  explicit Finder(double extent) : extent_(extent) {
    gmsh::vectorpair of_cad;
    gmsh::model::occ::getEntities(of_cad, 2);
    const std::set trimmed(of_cad.begin(), of_cad.end());
    for (const int tag : entity_tags(2)) {
      if (!type_of(2, tag).starts_with("Discrete")) {
        add_face(tag, trimmed.contains({2, tag}));
      }
    }
  }

  NarrowFaces find() {
    drop_tubes();
    NarrowFaces narrow;
    for (const auto& [tag, face] : strips_) {
      narrow.faces.insert(tag);
      std::vector<int> sides;
      for (const int curve : face.curves) {
        if (is_end(curve, face)) {
          narrow.ends[curve] = curves_[curve];
        } else {
          narrow.sides[curve] = curves_[curve];
          sides.push_back(curve);
        }
      }
      if (sides.size() == 2) {
        narrow.mates.push_back({sides[0], sides[1], face.width});
      }
    }
    add_corners(narrow);
    // Where a narrow face runs into the side of another, the side's needs come first.
    std::erase_if(narrow.ends, [&](const auto& end) { return narrow.sides.contains(end.first); });
    return narrow;
  }

 private:
  void add_face(int tag, bool trimmed) {
    gmsh::vectorpair boundary;
    gmsh::model::getBoundary({{2, tag}}, boundary, false, false);
    Face face;
    double perimeter = 0;
    for (const auto& entity : boundary) {
      const int curve = std::abs(entity.second);
      if (!curves_.contains(curve)) {
        curves_[curve] = trace(curve);
      }
      if (curves_[curve].length > 1e-9 * extent_) {
        face.curves.push_back(curve);
        perimeter += curves_[curve].length;
      }
    }
    const bool flat = type_of(2, tag) == "Plane";
    if (flat ? !trimmed : face.curves.size() > most_curves) {
      return;
    }
    double area = 0;
    if (trimmed) {
      gmsh::model::occ::getMass(2, tag, area);
    } else {
      area = untrimmed_area(tag);
    }
    face.width = width_of_strip(area, perimeter);
    const bool slender = is_slender(face.width, perimeter, extent_);
    face.turn = slender && !flat ? face.width * curvature_in_middle(tag) : 0;
    const bool followed =
        face.turn < most_turn && face.width * std::pow(face.turn, 3) / 500 < shape_error * extent_;
    (slender && followed ? strips_ : others_)[tag] = face;
  }

  bool is_end(int curve, const Face& face) const {
    return curves_.at(curve).length < longest_end * face.width &&
           curves_.at(curve).turn < std::min(most_turn, 1.5 * face.turn + 3 * slight_turn);
  }

  /// A small hole is often drawn in halves or quarters, and its curvature does matter.
  void drop_tubes() {
    std::map<int, std::vector<int>> bent_at;
    for (const auto& [tag, face] : strips_) {
      for (const int curve : face.curves) {
        if (face.turn > slight_turn && !is_end(curve, face)) {
          bent_at[curve].push_back(tag);
        }
      }
    }
    while (!bent_at.empty()) {
      std::set<int> group;
      double turn = 0;
      for (std::vector pending{bent_at.begin()->first}; !pending.empty();) {
        const auto side = bent_at.extract(pending.back());
        pending.pop_back();
        for (const int tag : side ? side.mapped() : std::vector<int>{}) {
          if (group.insert(tag).second) {
            turn += strips_[tag].turn;
            pending.insert(pending.end(), strips_[tag].curves.begin(), strips_[tag].curves.end());
          }
        }
      }
      for (const int tag : turn > tube_turn ? group : std::set<int>{}) {
        strips_.erase(tag);
      }
    }
  }

  /// The patches in which narrow faces meet, if they are no larger than those are wide.
  void add_corners(NarrowFaces& narrow) const {
    for (const auto& [tag, face] : others_) {
      int ends = 0;
      double width = 0;
      for (const int curve : face.curves) {
        if (narrow.ends.contains(curve)) {
          ++ends;
          width = std::max(width, curves_.at(curve).length);
        }
      }
      const auto is_short = [&](int curve) {
        return curves_.at(curve).length < least_slenderness * width &&
               curves_.at(curve).turn < 0.75 * pi;
      };
      if (ends >= 2 && face.curves.size() >= 3 && std::ranges::all_of(face.curves, is_short)) {
        narrow.faces.insert(tag);
        for (const int curve : face.curves) {
          narrow.ends[curve] = curves_.at(curve);
        }
      }
    }
  }

  double extent_;
  std::map<int, Curve> curves_;
  std::map<int, Face> strips_;
  std::map<int, Face> others_;
};

}  // namespace

double width_of_strip(double area, double perimeter) {
  return perimeter / 4 - std::sqrt(std::max(0.0, square(perimeter / 4) - area));
}

bool is_slender(double width, double perimeter, double extent) {
  return width < widest * extent && perimeter > 2 * (1 + least_slenderness) * width;
}

NarrowFaces find_narrow_faces(double extent) { return Finder(extent).find(); }

}  // namespace wallflux::mesh
