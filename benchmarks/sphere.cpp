// Boundary elements on the unit sphere, with the temperature of a point source imposed.
// Usage: sphere assemble|solve constant|quadratic COUNT, for COUNT by COUNT elements on each face
// of a blown-up cube. Prints JSON.
#include <fmt/core.h>

#include <string>

#include "bem/dense_system.hpp"
#include "bem/solver.hpp"
#include "tests/support/shapes.hpp"

using namespace wallflux;

namespace {

const Vec3 source{1.2, 1.2, 1.2};

/// The relative error in the L2 norm, between the nodes too, against the true sphere's flux.
double flux_error(const bem::Boundary& boundary, const Matrix& flux) {
  double error = 0;
  double whole = 0;
  const auto rule = mesh::quadrature_rule(mesh::Shape::quadrilateral, 5);
  for (int element = 0; element < boundary.element_count(); ++element) {
    for (const mesh::WeightedLocal& place : rule) {
      const mesh::Tangents here = boundary.patches()[element].tangents(place.at);
      const Vec3 point = normalised(here.point);
      const double exact = dot(point - source, point) / std::pow(distance(point, source), 3);
      const double area = place.weight * norm(here.area());
      error += area * std::pow(boundary.interpolate(flux.data(), element, place.at) - exact, 2);
      whole += area * exact * exact;
    }
  }
  return std::sqrt(error / whole);
}

Matrix solve_flux(const std::shared_ptr<const bem::Boundary>& boundary,
                  const std::vector<bem::Condition>& conditions) {
  Matrix temperature(boundary->size(), 1);
  for (int node = 0; node < boundary->size(); ++node) {
    temperature(node, 0) = 1 / distance(boundary->nodes()[node].point, source);
  }
  Timing timing;
  return bem::Solver(boundary, conditions, {}, timing).solve(temperature).flux;
}

}  // namespace

int main(int argc, char** argv) {
  if (argc != 4) {
    fmt::print(stderr, "usage: sphere assemble|solve constant|quadratic COUNT\n");
    return 2;
  }
  const std::vector<std::string> words(argv + 1, argv + argc);
  const double start = clock_seconds();
  const auto boundary = std::make_shared<const bem::Boundary>(
      test::sphere(std::stoi(words[2])),
      words[1] == "constant" ? bem::Order::constant : bem::Order::quadratic);
  const std::vector<bem::Condition> conditions(boundary->size(), {.fixed = true});
  const auto report = [&](const auto& error) {
    const double seconds = clock_seconds() - start;
    fmt::print("{{\"seconds\": {}, \"nodes\": {}, \"error\": {}, \"instructions\": \"{}\"}}\n",
               seconds, boundary->size(), error(), bem::vector_instructions());
  };
  if (words[0] == "assemble") {
    const bem::DenseOperators operators = bem::assemble(*boundary, conditions);
    report([] { return "null"; });
  } else {
    const Matrix flux = solve_flux(boundary, conditions);
    report([&] { return flux_error(*boundary, flux); });
  }
}
