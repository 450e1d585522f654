#include <algorithm>
#include <numeric>

#include "report/pixel/parts.hpp"
#include "report/presentation.hpp"

namespace wallflux::report::pixel {
namespace {

using study::pixel::PixelMaps;
using study::pixel::Status;

/// Takes the arrays of `maps`, all but the statuses and the half-width of h.
Image take_image(const PixelCase& test, PixelMaps& maps) {
  Image image{"maps", test.experiment.rows, test.experiment.columns, test.pixel_size};
  const auto take = [&](const std::string& name, const char* unit, std::vector<double>& values) {
    if (!values.empty()) {
      image.fields.push_back({name, unit, std::move(values)});
    }
  };
  const auto take_banded = [&](const std::string& name, const char* unit, study::Banded& map) {
    take(name, unit, map.value);
    take(name + "_low", unit, map.low);
    take(name + "_high", unit, map.high);
  };
  take_banded("h", "W/m2K", maps.h);
  take_banded("T_ref", "K", maps.reference);
  take_banded("effectiveness", "", maps.effectiveness);
  take("h_ratio", "", maps.h_ratio);
  take("Nu", "", maps.nusselt);
  take("Nu_scaled", "", maps.scaled_nusselt);
  take("indication_time", "s", maps.indication_time);
  take("residual", "K", maps.residual);
  for (PixelMaps::Term& term : maps.budget) {
    take("budget_" + term.source, "%", term.half_width);
  }
  std::vector<double> status(maps.status.size());
  std::ranges::transform(maps.status, status.begin(),
                         [](Status value) { return static_cast<double>(value); });
  take("status", "", status);
  return image;
}

Sheet probe_sheet(const Image& image, const std::vector<std::size_t>& probes,
                  const std::vector<Status>& statuses) {
  Sheet sheet{"probes", {{"row"}, {"column"}}};
  Field status{"status"};
  for (const std::size_t pixel : probes) {
    const std::size_t row = pixel / image.columns;
    sheet.columns[0].values.push_back(static_cast<double>(row));
    sheet.columns[1].values.push_back(static_cast<double>(pixel % image.columns));
    status.text.emplace_back(study::pixel::status_names[static_cast<int>(statuses[pixel])]);
  }
  for (const Field& field : image.fields) {
    if (field.name != "status") {
      sheet.columns.push_back({field.name, field.unit});
      for (const std::size_t pixel : probes) {
        sheet.columns.back().values.push_back(field.values[pixel]);
      }
    }
  }
  sheet.columns.push_back(std::move(status));
  return sheet;
}

Map drawn(const Image& image, Field field, Part part, const std::string& title,
          const std::string& caption) {
  return {.part = part,
          .title = title,
          .caption = caption,
          .x_axis = {"column"},
          .y_axis = {"row"},
          .value_axis = {field.name == "h_ratio" ? "h / h0" : field.name, field.unit},
          .x = indices(image.columns),
          .y = indices(image.rows),
          .values = std::move(field.values),
          .equal_axes = true,
          .y_downwards = true};
}

void draw_maps(const PixelCase& test, const Image& image, PixelMaps& maps, Result& result) {
  const auto show = [&](const std::string& name, Part part, const std::string& title,
                        const std::string& caption = "") {
    const auto field = std::ranges::find(image.fields, name, &Field::name);
    if (field != image.fields.end()) {
      result.maps.push_back(drawn(image, *field, part, title, caption));
    }
  };
  show("h", Part::answer, "Heat transfer coefficient", "Pixels without an answer are blank.");
  show("effectiveness", Part::answer, "Film effectiveness");
  if (test.experiment.fits_mixing() && !test.is_film) {
    show("T_ref", Part::answer, "Reference temperature");
  }
  show("h_ratio", Part::answer, "h over the baseline's");
  if (std::ranges::any_of(maps.h_half_width, [](double value) { return value > 0; })) {
    result.maps.push_back(drawn(image, {"half-width", "%", std::move(maps.h_half_width)},
                                Part::answer, "Uncertainty of h",
                                "Half the width of the 95% band."));
  }
  show("indication_time", Part::fit, "Indication time");
  show("residual", Part::fit, "Residual", "Root mean square over each pixel's history.");
  if (std::ranges::any_of(maps.status, [](Status status) { return status != Status::good; })) {
    show("status", Part::fit, "Status",
         "0 good, 1 masked, 2 dead, 3 never indicated, 4 not converged, 5 past the semi-infinite "
         "limit.");
  }
}

/// The maps of the fit keep their rows and columns, by which a bad pixel is masked.
void place_like_profiles(const PixelCase& test, const PixelOutcome& outcome, Map& map) {
  if (test.jet) {
    const auto from = [&](std::vector<double>& places, double centre) {
      for (double& place : places) {
        place = (place - centre) * test.pixel_size / test.jet->diameter;
      }
    };
    from(map.x, test.jet->column);
    from(map.y, test.jet->row);
    map.x_axis = {"x / D from the jet"};
    map.y_axis = {"y / D from the jet"};
  } else if (outcome.lateral && outcome.lateral->x.size() > 1) {
    const Field along = streamwise_axis(test, *outcome.lateral);
    const bool along_rows = !test.streamwise || test.streamwise->along_rows;
    std::vector<double>& across = along_rows ? map.y : map.x;
    across = scaled(across, std::abs(along.values[1] - along.values[0]));
    (along_rows ? map.x : map.y) = along.values;
    (along_rows ? map.x_axis : map.y_axis) = Axis{along.name, along.unit};
    (along_rows ? map.y_axis : map.x_axis) = Axis{along.unit.empty() ? "z / D" : "z", along.unit};
  }
}

}  // namespace

std::vector<double> indices(std::size_t count) {
  std::vector<double> values(count);
  std::iota(values.begin(), values.end(), 0);
  return values;
}

void add_maps(const PixelCase& test, PixelOutcome outcome, Result& result) {
  PixelMaps& maps = outcome.maps;
  Image image = take_image(test, maps);
  if (!test.probes.empty()) {
    result.sheets.push_back(probe_sheet(image, test.probes, maps.status));
  }
  draw_maps(test, image, maps, result);
  for (Map& map : result.maps) {
    if (map.part == Part::answer && test.pixel_size > 0) {
      place_like_profiles(test, outcome, map);
    }
  }
  result.images.push_back(std::move(image));
}

}  // namespace wallflux::report::pixel
