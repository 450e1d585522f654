#include "inverse/steady/inputs/corrected_problem.hpp"

#include "core/parallel.hpp"

namespace wallflux::inverse {
namespace {

/// A moved reading is left out if it lies beyond its surface's edge by this share of an element,
/// or off its surface by this much more than the case's own readings may.
constexpr double beyond_edge = 0.01;
constexpr double off_surface = 0.1;

std::shared_ptr<const bem::Boundary> moved_boundary(const ProblemDraft& draft,
                                                    const bem::Boundary& drawn) {
  mesh::SurfaceMesh mesh = drawn.mesh();
  for (Vec3& point : mesh.points) {
    point = moved(draft, point);
  }
  return std::make_shared<const bem::Boundary>(std::move(mesh), drawn.order(), std::nullopt,
                                               drawn.quadrature());
}

struct PlacedPoints {
  std::vector<Vec3> points;
  std::vector<mesh::Location> places;
};

PlacedPoints place_again(const bem::Boundary& boundary, const MeasuredField& field,
                         const Displacement& move) {
  PlacedPoints placed{field.samples->points};
  const mesh::SurfaceLocator locate(boundary.patches(), field.fit->elements());
  for (std::size_t s = 0; s < placed.points.size(); ++s) {
    const int before = field.fit->places()[s].element;
    if (before < 0) {  // What was left out stays out.
      placed.places.emplace_back();
      continue;
    }
    Vec3& point = placed.points[s];
    point += move ? move(point) : Vec3{};
    mesh::Location& place = placed.places.emplace_back(locate(point, before));
    const mesh::Patch& patch = boundary.patches()[place.element];
    const double height = dot(point - patch.point(place.at), patch.normal(place.at));
    if (square(place.distance) - square(height) > square(beyond_edge * patch.size()) ||
        std::abs(height) > field.fit->places()[s].distance + off_surface * patch.size()) {
      place.element = -1;
    }
  }
  return placed;
}

void fit_again(const bem::Boundary& boundary, MeasuredField& field, PlacedPoints placed) {
  Samples samples = *field.samples;
  samples.points = std::move(placed.points);
  field.fit = std::make_shared<const measure::SurfaceFit>(
      *field.fit, boundary.mesh(), boundary.patches(), samples, std::move(placed.places));
  field.samples = std::make_shared<const Samples>(std::move(samples));
}

}  // namespace

ProblemDraft draft_with(const SteadyProblem& given, const UncertainInputs& inputs,
                        const Vector& errors) {
  ProblemDraft draft{given};
  Index first = 0;
  for (const UncertainInput& input : inputs) {
    const Vector own = errors.segment(first, input.prior.size());
    if (input.apply && !own.isZero(0)) {
      input.apply(draft, own);
    }
    first += own.size();
  }
  return draft;
}

Vec3 moved(const ProblemDraft& draft, const Vec3& point) {
  Vec3 result = point;
  for (const Displacement& move : draft.mesh_moves) {
    result += move(point);
  }
  return result;
}

SteadyProblem finish(const ProblemDraft& draft) {
  SteadyProblem problem = draft.problem;
  if (!draft.mesh_moves.empty() && problem.volume) {
    mesh::VolumeMesh mesh = problem.volume->mesh();
    for (Vec3& point : mesh.points) {
      point = moved(draft, point);
    }
    problem.wall_boundary = problem.boundary = boundary_of(mesh);
    problem.volume->elements =
        std::make_shared<const fem::Elements>(std::move(mesh), problem.volume->elements->ordering);
  } else if (!draft.mesh_moves.empty()) {
    problem.boundary = moved_boundary(draft, *draft.problem.boundary);
    problem.wall_boundary = draft.problem.walls_are_meshed()
                                ? problem.boundary
                                : moved_boundary(draft, *draft.problem.wall_boundary);
  }
  parallel_for(std::ssize(problem.measured), [&](long m) {
    const auto move = draft.reading_moves.find(m);
    if (draft.mesh_moves.empty() && move == draft.reading_moves.end()) {
      return;
    }
    const Displacement own = move == draft.reading_moves.end() ? Displacement() : move->second;
    MeasuredSurface& surface = problem.measured[m];
    PlacedPoints placed = place_again(*problem.boundary, surface.temperature, own);
    if (surface.flux && surface.flux->samples->points == surface.temperature.samples->points) {
      PlacedPoints same = placed;
      for (std::size_t s = 0; s < same.places.size(); ++s) {
        same.places[s].element =
            surface.flux->fit->places()[s].element < 0 ? -1 : same.places[s].element;
      }
      fit_again(*problem.boundary, *surface.flux, std::move(same));
    } else if (surface.flux) {
      fit_again(*problem.boundary, *surface.flux,
                place_again(*problem.boundary, *surface.flux, own));
    }
    fit_again(*problem.boundary, surface.temperature, std::move(placed));
  });
  return problem;
}

}  // namespace wallflux::inverse
