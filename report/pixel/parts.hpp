#pragma once

#include "report/pixel/present.hpp"

/// The parts of a pixel study's result. Each adds its files, figures and lines of the headline.
namespace wallflux::report::pixel {

using study::PixelCase;
using study::PixelOutcome;

/// Means, statuses and the quality of the fit.
void add_overview(const PixelCase& test, const study::pixel::Overview& overview, Result& result);
/// lateral.csv and radial.csv.
void add_profiles(const PixelCase& test, const PixelOutcome& outcome, Result& result);
/// budget.csv
void add_budget(const study::pixel::CoefficientBudget& budget, Result& result);
/// The histories of a few pixels, and sensitivity.csv.
void add_samples(const PixelCase& test, const PixelOutcome& outcome, Result& result);
/// maps.vti, the .npy files and probes.csv.
void add_maps(const PixelCase& test, PixelOutcome outcome, Result& result);

/// The axis along the flow that the lateral profiles are drawn on, with the place of each strip.
Field streamwise_axis(const PixelCase& test, const study::pixel::LateralProfile& profile);

/// 0, 1, 2 and so on: the numbers of rows or columns.
std::vector<double> indices(std::size_t count);

}  // namespace wallflux::report::pixel
