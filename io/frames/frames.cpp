#include "io/frames/frames.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/words.hpp"
#include "io/frames/source.hpp"
#include "io/memory/held_inputs.hpp"
#include "io/text/units.hpp"

namespace wallflux::io {
namespace {

/// Loggers write 9.9E+37 for a reading that they could not take.
constexpr double overload = 9.8e37;

bool is_measured(Content content) {
  return content == Content::temperature || content == Content::quantity;
}

FrameSourcePointer open(const std::filesystem::path& path, const FrameOptions& options) {
  if (const auto held = held_inputs().images.find(path); held != held_inputs().images.end()) {
    return open_npy(held->second, options);
  }
  std::error_code unknown;
  return std::filesystem::is_directory(path, unknown) ? open_frame_folder(path, options)
                                                      : open_frame_file(path, options);
}

/// A table may name several images, so `KEY_option` is for the one under `KEY`. The plain option
/// is for all but a mask.
std::string option_key(const Section& section, const std::string& key, Content content,
                       const std::string& option) {
  const std::string own = key + "_" + option;
  return content == Content::mask || section.has(own) ? own : option;
}

std::vector<std::string> read_axis_order(const Section& section, const std::string& key) {
  const std::vector<std::string> order = section.texts(key);
  const auto count = [&](const char* axis) { return std::ranges::count(order, axis); };
  if (count("row") != 1 || count("column") != 1 || count("frame") > 1 || count("channel") > 1 ||
      2 + count("frame") + count("channel") != std::ssize(order)) {
    section.refuse(key, R"(must list "row", "column" and any of "frame" and "channel", once each)");
  }
  return order;
}

FrameOptions read_options(const Section& section, const std::string& key, Content content) {
  FrameOptions options{content};
  options.below_thousands = content == Content::temperature && !section.has("scale");
  if (section.has("decimal")) {
    options.decimal = section.choice("decimal", {"point", "comma"}) == "point" ? '.' : ',';
  }
  if (section.has("pattern")) {
    options.pattern = section.text("pattern");
  }
  options.variable_key = option_key(section, key, content, "variable");
  if (section.has(options.variable_key)) {
    options.variable = section.text(options.variable_key);
  }
  if (const std::string order = option_key(section, key, content, "axis_order");
      section.has(order)) {
    options.axis_order = read_axis_order(section, order);
  }
  if (const std::string channel = option_key(section, key, content, "channel");
      section.has(channel)) {
    options.channel = static_cast<int>(section.integer(channel, {1, 65535}));
  }
  return options;
}

void warn_of_doubts(const Section& section, const std::string& key, Content content,
                    const FrameLayout& layout) {
  for (const std::string& warning : layout.warnings) {
    section.warn(section.where(key) + ": " + warning);
  }
  const auto ignore = [&](const std::string& option, const char* kinds) {
    section.ignore(option_key(section, key, content, option),
                   fmt::format("has no effect on {}, for it is for {}", key, kinds));
  };
  if (layout.channels == 1) {
    ignore("channel", "a TIFF of several channels");
  }
  if (layout.variable.empty()) {
    ignore("axis_order", "MATLAB and HDF5 files");
  }
  if (layout.clock_span > 0 && section.kind("frame_rate") == Kind::number) {
    // Names are good to a second, and a camera keeps its nominal rate to a few percent.
    const double span = (layout.count - 1) / section.number("frame_rate");
    if (std::abs(span - layout.clock_span) > 1 + 0.02 * layout.clock_span) {
      section.warn(
          fmt::format("{}: at this rate the frames span {:.4g} s, but the clock times in their "
                      "names span {} s; "
                      "check the rate",
                      section.where("frame_rate"), span, layout.clock_span));
    }
  }
}

std::string describe_values(const std::vector<double>& values, const std::string& unit) {
  double low = infinity;
  double high = -infinity;
  long absent = 0;
  for (const double value : values) {
    absent += std::isnan(value) ? 1 : 0;
    low = std::fmin(low, value);
    high = std::fmax(high, value);
  }
  return low > high ? "no values"
                    : fmt::format("{:.6g} to {:.6g}{}, {} missing", low, high, unit, absent);
}

}  // namespace

Frames::Frames(const Section& section, const std::string& key, Content content)
    : path_(section.path(key).string()),
      content_(content),
      source_(open(path_, read_options(section, key, content))) {
  const FrameLayout& layout = source_->layout;
  if (is_measured(content)) {
    settle_scale(section, key);
  }
  if (!layout.skip.empty() && !section.has("frame_times")) {
    section.refuse(key, layout.skip +
                            ", so the frames are not evenly spaced; restore the lost frame, or "
                            "give the time of each in frame_times");
  }
  if (!layout.left_out.empty()) {
    section.warn(fmt::format("{}: left out {}, not named like the frames; `pattern` picks them",
                             section.where(key), listed(layout.left_out)));
  }
  if (layout.bare_line > 0) {
    section.warn(
        fmt::format("{}: line {} holds only separators, and is read as a row of missing pixels; "
                    "delete such lines if they are meant to be blank",
                    section.where(key), layout.bare_line));
  }
  warn_of_doubts(section, key, content, layout);
  const bool many = count() > 1;
  section.note(
      fmt::format("{}: {}; {}{} rows by {} columns; {}{}", path_,
                  layout.variable.empty() ? layout.format : layout.format + " " + layout.variable,
                  many ? fmt::format("{} frames of ", count()) : "", rows(), columns(),
                  many ? "the first holds " : "",
                  describe_values(image(), content == Content::temperature ? " K" : "")));
}

Frames::Frames(const std::filesystem::path& path, Content content)
    : path_(path.string()), content_(content), source_(open(path, {content})) {
  if (const auto unit = find_unit(source_->layout.unit); unit && is_measured(content)) {
    scale_ = unit->scale;
    offset_ = unit->to_si(0);
  }
}

Frames::~Frames() = default;

void Frames::settle_scale(const Section& section, const std::string& key) {
  const FrameLayout& layout = source_->layout;
  const bool temperature = content_ == Content::temperature;
  auto unit = find_unit(layout.unit);
  if (unit && (unit->dimension == Dimension::temperature) != temperature) {
    section.refuse(key, fmt::format("its header gives the unit {}, which does not suit this key; "
                                    "name another file",
                                    unit->name));
  }
  if (!section.has("scale") && !unit && (layout.whole_numbers || !layout.unit.empty())) {
    section.refuse(
        key, fmt::format("holds {}; beside it give scale and offset, for value = scale * stored + "
                         "offset, or scale = 1 if the values need no conversion",
                         layout.whole_numbers ? "whole numbers, which are usually a camera's counts"
                                              : "values in \"" + excerpt(layout.unit) + '"'));
  }
  if (!unit) {
    unit = temperature ? section.unit(Dimension::temperature) : Unit{};
  }
  const double scale = section.number_or("scale", 1);
  if (scale == 0) {
    section.refuse("scale", "would make every value the same; give the value of one count");
  }
  scale_ = scale * unit->scale;
  offset_ = unit->to_si(section.number_or("offset", 0));
}

int Frames::count() const { return source_->layout.count; }
int Frames::rows() const { return source_->layout.rows; }
int Frames::columns() const { return source_->layout.columns; }
bool Frames::reads_regions_cheaply() const { return source_->layout.cheap_regions; }

void Frames::read(int frame, const Region& region, float* values) const {
  source_->read(frame, region, values);
  // A saturated count, and a temperature at or below absolute zero, stand for no reading. The
  // bounds are on the stored values, so that each loop is simple enough to be vectorised.
  const auto [low, high] =
      std::minmax({((content_ == Content::temperature ? 0 : -overload) - offset_) / scale_,
                   (overload - offset_) / scale_});
  const double saturated = is_measured(content_) ? source_->layout.saturated : infinity;
  const auto lowest = static_cast<float>(std::clamp(low, -overload, overload));
  const auto highest =
      static_cast<float>(std::clamp(std::min(high, saturated), -overload, overload));
  const std::size_t size = region.size();
#pragma omp simd
  for (std::size_t i = 0; i < size; ++i) {
    const bool valid = (values[i] > lowest) & (values[i] < highest);
    values[i] = valid ? values[i] : static_cast<float>(missing);
  }
  if (scale_ != 1 || offset_ != 0) {
    const auto scale = static_cast<float>(scale_);
    const auto offset = static_cast<float>(offset_);
#pragma omp simd
    for (std::size_t i = 0; i < size; ++i) {
      values[i] = scale * values[i] + offset;
    }
  }
}

std::vector<double> Frames::image(int frame) const {
  std::vector<float> values(whole().size());
  read(frame, whole(), values.data());
  return {values.begin(), values.end()};
}

}  // namespace wallflux::io
