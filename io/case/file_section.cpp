#include "io/case/file_section.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/point_text.hpp"
#include "core/words.hpp"
#include "io/case/channel_section.hpp"
#include "io/case/hole_section.hpp"
#include "mesh/import/facets.hpp"
#include "mesh/import/file_kind.hpp"
#include "mesh/import/inspection.hpp"
#include "mesh/import/stated_unit.hpp"

namespace wallflux::io {
namespace {

// Sizes of a part, in m, beyond which its unit is almost surely wrong.
constexpr double smallest_part = 5e-4;
constexpr double large_part = 5;
constexpr double largest_part = 20;

/// Of faces or solids: one, or an array.
std::vector<int> read_numbers(const Section& section, const std::string& key) {
  const Range range{0, 1e9};
  std::vector<int> numbers;
  for (const double number : section.kind(key) == Kind::number
                                 ? std::vector{section.number(key, range)}
                                 : section.numbers(key, range)) {
    if (number != std::floor(number)) {
      section.refuse(key, "give whole numbers, as `wallflux check` lists them");
    }
    numbers.push_back(static_cast<int>(number));
  }
  if (numbers.empty()) {
    section.refuse(key, "give at least one number; `wallflux check` lists the " + key);
  }
  return numbers;
}

void read_options(const Section& section, mesh::GeometryFile& file) {
  if (section.has("solids")) {
    file.solids = read_numbers(section, "solids");
    std::ranges::sort(file.solids);
    file.solids.erase(std::unique(file.solids.begin(), file.solids.end()), file.solids.end());
  }
  const mesh::FileKind kind = mesh::kind_of_file(file.path);
  if (kind == mesh::FileKind::script || kind == mesh::FileKind::mesh) {
    section.ignore("tolerance", "gaps are closed in STEP, IGES, BREP and STL files only");
  } else if (section.has("tolerance")) {
    file.tolerance = section.length("tolerance");
  }
  if (section.has("time_limit")) {
    file.time_limit = section.number("time_limit", positive);
  }
  file.shown_unit = section.length_unit();
}

mesh::SurfaceChoice read_choice(const Section& entry) {
  mesh::SurfaceChoice choice{read_surface_name(entry)};
  if (entry.has("faces") == entry.has("box")) {
    entry.refuse("name",
                 "give either faces = [1, 2] or box = { min = [...], max = [...] }; "
                 "`wallflux check` lists the faces");
  }
  if (entry.has("box")) {
    const Section box = entry.section("box");
    choice.box = read_box(box, box.numbers("min", {}, Measure::length).size() == 2 ? 2 : 3, true);
    choice.where = entry.where("box");
    return choice;
  }
  choice.numbers = read_numbers(entry, "faces");
  choice.where = entry.where("faces");
  return choice;
}

/// A STEP or IGES file states its unit, which only geometry.length_unit overrides.
double read_unit(const Section& section, const std::filesystem::path& file) {
  const double stated = mesh::stated_unit(file);
  const double given = section.length_unit();
  if (stated == 0 || section.has("length_unit")) {
    return given;
  }
  if (std::abs(stated / given - 1) > 1e-9) {
    section.warn(
        fmt::format("{}: the file states a unit of {:g} mm, which is used in place of the "
                    "case's; if it is wrong, set geometry.length_unit",
                    section.where("file"), 1e3 * stated));
  }
  return stated;
}

void check_size(const Section& section, double size) {
  if (section.has("length_unit") || (size >= smallest_part && size <= large_part)) {
    return;
  }
  const std::string doubt = fmt::format(
      "the part measures {:.3g} m, as if {}; set geometry.length_unit to the file's unit", size,
      size > large_part ? "millimetres were read as metres" : "metres were read as millimetres");
  if (size < smallest_part || size > largest_part) {
    section.refuse("file", doubt);
  }
  section.warn(fmt::format("{}: {}", section.where("file"), doubt));
}

void note_survey(const Section& section, const mesh::GeometryFile& file,
                 const mesh::PartSurvey& survey) {
  const mesh::SurfaceMesh& faces = survey.faces;
  const mesh::Box box = mesh::box_around(faces.points);
  const int bodies = std::ranges::max(faces.elements, {}, &mesh::Element::body).body + 1;
  std::string line = fmt::format(
      "{}: {}D, {} {}, {} faces, from {} to {} mm", file.path.filename().string(), faces.dimension,
      bodies, bodies == 1 ? "body" : "bodies", survey.numbers.size(),
      point_text(1e3 * box.low, faces.dimension), point_text(1e3 * box.high, faces.dimension));
  for (const std::string& note : survey.notes) {
    line += "; " + note;
  }
  section.note(line);
  std::vector<std::string> names;
  for (std::size_t i = 0; i < survey.body_names.size(); ++i) {
    names.push_back(fmt::format("{} \"{}\"", survey.body_numbers[i], survey.body_names[i]));
  }
  if (names.size() > 1) {
    section.note(fmt::format("{}: solids {}", file.path.filename().string(), listed(names, 40)));
  }
}

/// A channel is filled, so its centreline runs through solid, and its caps are the file's own.
void check_channel(const Section& entry, const mesh::Channel& channel,
                   const mesh::SurfaceMesh& faces, const mesh::Facets& facets) {
  const auto is_surface = [&](const std::string& name) {
    return std::ranges::count(faces.surfaces, name) > 0;
  };
  if (is_surface(channel.name)) {
    entry.refuse("name",
                 "the file has a surface of this name, but sinks need the channel filled; "
                 "fill it, or remove this channel and set inverse.method = \"wall\"");
  }
  for (const std::string& cap : channel.is_sought() ? channel.stale_caps : channel.caps) {
    if (!is_surface(cap)) {
      entry.refuse(
          "caps",
          fmt::format(
              "the part has no surface \"{}\"; name the faces that close the channel's ends", cap));
    }
  }
  const auto& line = channel.centreline;
  for (std::size_t i = 0; i < std::max<std::size_t>(line.size() - 1, 1); ++i) {
    for (const double share : {0.1, 0.5, 0.9}) {
      const Vec3 point = line[i] + share * (line[std::min(i + 1, line.size() - 1)] - line[i]);
      const Vec3 direction = normalised({0.53, 0.31, faces.dimension == 3 ? 0.79 : 0});
      const auto hits = facets.hits(point, direction, infinity);
      if (hits.empty() || dot(facets.all()[hits[0].facet].area(), direction) < 0) {
        entry.refuse("centreline",
                     fmt::format("at {} it is outside the solid; keep it inside, in a file that "
                                 "shows the channel filled",
                                 point_text(point / entry.length_unit(), faces.dimension)));
      }
    }
  }
}

}  // namespace

mesh::Plate read_box(const Section& box, int dimension, bool flat) {
  const mesh::Plate corners{box.point("min", dimension), box.point("max", dimension)};
  for (int axis = 0; axis < dimension; ++axis) {
    const double extent = corners.max[axis] - corners.min[axis];
    if (extent < 0 || (extent == 0 && !flat)) {
      box.refuse("max", fmt::format("its {} must be greater than that of min, {:g}", "xyz"[axis],
                                    corners.min[axis] / box.length_unit()));
    }
  }
  return corners;
}

void read_geometry_file(const Section& section, mesh::Geometry& geometry) {
  mesh::GeometryFile& file = geometry.file.emplace(mesh::GeometryFile{section.path("file")});
  file.unit = read_unit(section, file.path);
  for (const Section& entry : section.sections("surface")) {
    file.choices.push_back(read_choice(entry));
  }
  for (const Section& entry : section.sections("body")) {
    file.bodies.push_back(
        {read_surface_name(entry), read_numbers(entry, "solids"), entry.where("solids")});
  }
  read_options(section, file);
  const auto [survey, warnings] = mesh::inspect_file(file);
  for (const std::string& warning : warnings) {
    section.warn(fmt::format("{}: {}", section.where("file"), warning));
  }
  geometry.dimension = survey.faces.dimension;
  check_size(section, mesh::box_around(survey.faces.points).diagonal());
  note_survey(section, file, survey);
  for (const auto& [first, second] : survey.touching) {
    file.touching.push_back({survey.body_names[first], survey.body_names[second]});
  }
  const std::vector<Section> entries = section.sections("channel");
  if (entries.empty()) {
    return;
  }
  const mesh::Facets facets(survey.faces);
  for (const Section& entry : entries) {
    const mesh::Channel channel = read_channel(entry, geometry);
    check_channel(entry, channel, survey.faces, facets);
    geometry.channels.push_back(channel);
  }
}

}  // namespace wallflux::io
