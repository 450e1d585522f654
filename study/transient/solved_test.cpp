#include "study/transient/solved_test.hpp"

#include <fmt/format.h>

#include "core/error.hpp"
#include "core/progress.hpp"
#include "core/rounded.hpp"
#include "fem/coarsening.hpp"
#include "mesh/surface/part_surface.hpp"
#include "study/bodies.hpp"

namespace wallflux::study::transient {
namespace {

/// Noise and the elements overshoot by this share of the range of temperatures, even where a
/// property's table ends at the initial temperature.
constexpr double overshoot = 0.02;
/// As a share of the surfaces' change of temperature. It moves h by about as much.
constexpr double doubtful_discretisation = 0.01;

void check_temperatures(const SolvedTest& solved, Warnings& warnings) {
  const Matrix& levels = solved.found.trajectory.levels;
  const double low = levels.minCoeff();
  if (!levels.allFinite() || !(low > 0)) {
    throw fem::Diverged(
        fmt::format("the temperature falls to {:.4g} K, which no solid can have; {}", low,
                    solved.meshed.test.is_inverse()
                        ? "no sound estimate was found, so try another inverse.method"
                        : "check the sign and the size of each flux"));
  }
  warn_beyond_tables(solved.meshed.test.materials, solved.meshed.elements(), levels, overshoot,
                     warnings);
}

void estimate_discretisation(SolvedTest& solved, Setup& setup) {
  const TransientCase& test = solved.meshed.test;
  const Timed timed(setup.timing, "uncertainty");
  const Progress progress("Checking the mesh and the step");
  try {
    if (test.times.steps < 2) {
      throw InputError("there is only one step");
    }
    solved.discretisation_error =
        fem::discretisation_error(solved.found.problem, solved.found.trajectory,
                                  coarser_problem(solved.meshed, solved.found.problem.h_pattern));
  } catch (const std::runtime_error& fault) {
    setup.warnings.push_back(fmt::format(
        "The error of the mesh and the step is not known, for a coarser run failed: {}.",
        fault.what()));
    return;
  }
  if (mesh::has_fixed_mesh(test.geometry)) {
    setup.warnings.push_back(
        "The mesh is the file's own, so only the error of the time step is estimated. Compare a "
        "finer mesh to learn the rest.");
  }
  const fem::Elements& elements = solved.meshed.elements();
  const auto rms = [&](const Matrix& field) {
    return std::sqrt(elements.shares.dot(field.cwiseAbs2().rowwise().mean()) /
                     elements.shares.sum());
  };
  const double error = rms(elements.on_boundary(solved.discretisation_error));
  const double change = rms(solved.wall.temperature.colwise() - solved.wall.temperature.col(0));
  solved.discretisation_rms = error;
  if (error > doubtful_discretisation * change + 1e-6) {
    setup.warnings.push_back(fmt::format(
        "The mesh and the step leave an error of about {} K rms on the surfaces, {}% of their "
        "change. Raise mesh.refinement or shorten time.step.",
        rounded(error, 2), rounded(100 * error / change, 2)));
  }
}

/// The h that best fits Newton's law over the whole test.
Vector fitted_h(const fem::WallHistory& wall) {
  const Matrix difference = wall.temperature - wall.fluid;
  return wall.convected.cwiseProduct(difference)
      .rowwise()
      .sum()
      .cwiseQuotient(difference.rowwise().squaredNorm());
}

}  // namespace

double SolvedTest::bulk_temperature(int surface) const {
  return meshed.elements().mean(surface, wall.fluid.rowwise().mean());
}

SolvedTest complete_solution(const MeshedTest& meshed, inverse::transient::WallEstimate found,
                             Setup& setup) {
  SolvedTest solved{meshed, std::move(found)};
  check_temperatures(solved, setup.warnings);
  solved.wall = fem::wall_history(solved.found.problem, solved.found.trajectory);
  estimate_discretisation(solved, setup);
  solved.h = fitted_h(solved.wall);
  solved.nusselt_factor = Vector::Constant(solved.h.size(), missing);
  const fem::Elements& elements = meshed.elements();
  for (int s = 0; s < std::ssize(meshed.surfaces); ++s) {
    if (meshed.surfaces[s]->is_unknown() && solved.found.h.size() > 0) {
      elements.on(s, solved.h) = elements.on(s, solved.found.h);
    }
    if (meshed.surfaces[s]->conditions.temperature) {
      elements.on(s, solved.h).setConstant(missing);  // Under a coating, an h imposes it.
    }
    if (const double diameter = meshed.passage(s).hydraulic_diameter; diameter > 0) {
      const inverse::Fluid& fluid = meshed.surfaces[s]->conditions.coolant->fluid;
      elements.on(s, solved.nusselt_factor)
          .setConstant(diameter / fluid.conductivity(solved.bulk_temperature(s)));
    }
  }
  return solved;
}

}  // namespace wallflux::study::transient
