#include "study/surface_projection.hpp"

#include <algorithm>
#include <map>
#include <numeric>

#include "core/parallel.hpp"

namespace wallflux::study {
namespace {

/// Points for all the faces together. Where very many faces share them, their errors average out.
constexpr double searched_points = 1e5;
constexpr double integrated_points = 5e5;
constexpr double least_points = 34;
constexpr double points_per_row = 3;
/// Of a face's area: the weight of a triangle's corner, which takes no heat whatever its value.
constexpr double least_weight = 0.01;

/// One face with its own values at its nodes.
struct FaceValues {
  measure::MappedElement element;
  std::vector<Index> slots;  ///< Counted within the surface.
  mesh::PerNode values{};
  double rows = 0;
  bool missed = false;
};

measure::MappedElement mapped_face(const mesh::VolumeMesh& mesh,
                                   const mesh::VolumeMesh::Face& face) {
  const int dimension = mesh.dimension - 1;
  const auto point_at = [&mesh, &face, dimension](const mesh::Barycentric& at, double weight) {
    const mesh::Simplex shape = mesh.simplex(face);
    measure::ElementPoint here{.point = shape.position(at)};
    here.area = weight * shape.stretch(at) * mesh.sweep(here.point);
    std::copy_n(mesh::simplex_shapes(dimension, at).begin(), here.shapes.size(),
                here.shapes.begin());
    return here;
  };
  std::vector<double> areas(mesh::simplex_node_count(dimension));
  for (const auto& [at, weight] : mesh::simplex_quadrature(dimension)) {
    const measure::ElementPoint here = point_at(at, weight);
    for (std::size_t i = 0; i < areas.size(); ++i) {
      areas[i] += here.area * here.shapes[i];
    }
  }
  return {areas, [point_at, dimension](double a, double b) {
            const auto [at, weight] = mesh::from_square(mesh::Shape::triangle, a, b);
            return dimension == 1 ? point_at({(1 - a) / 2, (1 + a) / 2}, 0.25)
                                  : point_at({1 - at.u - at.v, at.u, at.v}, weight);
          }};
}

/// The faces of a surface by their index in the mesh, with the values of their slots.
std::map<int, FaceValues> faces_of(const fem::Elements& elements, int surface,
                                   const Vector& values) {
  std::map<int, FaceValues> faces;
  for (int index = 0; index < std::ssize(elements.mesh.faces); ++index) {
    if (const auto& face = elements.mesh.faces[index]; face.surface == surface) {
      FaceValues& own = faces[index] = {mapped_face(elements.mesh, face)};
      for (std::size_t i = 0; i < own.element.areas.size(); ++i) {
        own.slots.push_back(elements.slot(surface, face.nodes[i]) -
                            elements.surfaces[surface].first);
        own.values[i] = values[own.slots[i]];
      }
    }
  }
  return faces;
}

/// A slot takes the mean of what its faces give it, weighted by its area on each. That keeps the
/// sum of their integrals.
void join_faces(const std::vector<FaceValues*>& faces, Vector& values) {
  Vector changes = Vector::Zero(values.size());
  Vector weights = changes;
  for (const FaceValues* face : faces) {
    const std::vector<double>& areas = face->element.areas;
    const double least = least_weight * std::accumulate(areas.begin(), areas.end(), 0.0);
    for (std::size_t i = 0; i < areas.size(); ++i) {
      const Index slot = face->slots[i];
      weights[slot] += std::max(areas[i], least);
      changes[slot] += std::max(areas[i], least) * (face->values[i] - values[slot]);
    }
  }
  values += changes.cwiseQuotient(weights);
}

measure::Lattice lattice_for(double share, const measure::Lattice& most, double rows) {
  return measure::lattice_of(std::max(
      std::clamp(share, least_points, static_cast<double>(most.count)), points_per_row * rows));
}

}  // namespace

Vector project_onto_surface(const fem::Elements& elements, int surface,
                            const measure::ByPosition& field, const std::vector<Vec3>& rows) {
  const std::vector<Vec3> points = elements.points(surface);
  Vector values(points.size());
  parallel_for(values.size(), [&](long i) { values[i] = field(points[i]); });
  if (elements.mesh.dimension == 1) {
    return values;
  }
  const double slight = measure::slight_for({values.data(), points.size()});
  std::map<int, FaceValues> by_index = faces_of(elements, surface, values);
  const auto locator = mesh::SimplexLocator::of_faces(elements.mesh, surface);
  for (const Vec3& row : rows) {
    const mesh::SimplexPlace place = locator.nearest(row);
    if (place.distance < elements.mesh.size(elements.mesh.faces[place.element])) {
      FaceValues& face = by_index.at(place.element);
      ++face.rows;
      double interpolated = 0;
      Vec3 foot;
      for (std::size_t i = 0; i < place.weights.size(); ++i) {
        interpolated += place.weights[i].second * face.values[i];
        foot += place.weights[i].second * elements.mesh.points[place.weights[i].first];
      }
      face.missed = face.missed || std::abs(field(foot) - interpolated) > slight;
    }
  }
  std::vector<FaceValues*> faces;
  faces.reserve(by_index.size());
  for (auto& entry : by_index) {
    faces.push_back(&entry.second);
  }
  const measure::Lattice search =
      lattice_for(searched_points / static_cast<double>(faces.size()), measure::search_lattice, 0);
  parallel_for(std::ssize(faces), [&](long i) {
    FaceValues& face = *faces[i];
    face.missed =
        face.missed || measure::misses(face.element, field, face.values.data(), slight, search);
  });
  const auto missed = static_cast<double>(std::ranges::count(faces, true, &FaceValues::missed));
  parallel_for(std::ssize(faces), [&](long i) {
    if (FaceValues& face = *faces[i]; face.missed) {
      measure::project(face.element, field, true, face.values.data(),
                       lattice_for(integrated_points / missed, measure::usual_lattice, face.rows));
    }
  });
  join_faces(faces, values);
  return values;
}

}  // namespace wallflux::study
