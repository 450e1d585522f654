#include "mesh/surface/channel.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <memory>

#include "core/error.hpp"
#include "core/point_text.hpp"
#include "mesh/channel/surroundings.hpp"

namespace wallflux::mesh {
namespace {

std::vector<int> cap_elements(const Channel& channel, const SurfaceMesh& filled) {
  std::vector<int> elements;
  for (const std::string& cap : channel.caps) {
    const auto surface = std::ranges::find(filled.surfaces, cap);
    if (surface == filled.surfaces.end()) {
      throw InputError(
          fmt::format("geometry.channel \"{}\": caps names \"{}\", which is no surface of the "
                      "geometry; it has {}",
                      channel.name, cap, fmt::join(filled.surfaces, ", ")));
    }
    const std::vector<int> more =
        elements_of(filled, static_cast<int>(surface - filled.surfaces.begin()));
    elements.insert(elements.end(), more.begin(), more.end());
  }
  return elements;
}

/// The file's own caps, which must close the channel.
FootFinder drawn_caps(const Channel& channel, const SurfaceMesh& filled) {
  const auto patches = std::make_shared<const std::vector<Patch>>(patches_of(filled));
  const auto caps = std::make_shared<const SurfaceLocator>(*patches, cap_elements(channel, filled));
  for (const Vec3& end : {channel.centreline.front(), channel.centreline.back()}) {
    if (const double gap = (*caps)(end).distance; !(gap < 0.1 * channel.diameter)) {
      throw InputError(fmt::format(
          "geometry.channel \"{}\": its centreline ends at {} m, {:.3g} m from its caps; start and "
          "end it on them",
          channel.name, point_text(end, 3), gap));
    }
  }
  return [patches, caps](int, const Vec3& point) { return foot_at(*patches, (*caps)(point)); };
}

}  // namespace

std::vector<std::string> cap_names(const Channel& channel) {
  return channel.caps.empty() ? std::vector{channel.name + " inlet", channel.name + " exit"}
                              : channel.caps;
}

Duct duct_of(const Channel& channel, const SurfaceMesh& body, double refinement) {
  const FootFinder foot =
      channel.caps.empty() ? Surroundings(body, channel).ends() : drawn_caps(channel, body);
  const Bore bore(channel, foot);
  Duct duct{.length = bore.sweep().length(), .diameter = channel.diameter};
  lay_round_grid(duct, duct.length / duct.diameter, refinement);
  duct.point = [bore, radius = channel.diameter / 2](double fraction, double around, double scale) {
    return bore.point(fraction, around, scale * radius);
  };
  for (int end = 0; end < 2 && !channel.caps.empty(); ++end) {
    for (const Vec3& point : duct.rim(end)) {
      if (!(distance(foot(end, point).point, point) < 0.1 * channel.diameter)) {
        throw InputError(fmt::format(
            "geometry.channel \"{}\": its rim at {} m lies off its caps; check diameter = {:.4g} m",
            channel.name, point_text(point, 3), channel.diameter));
      }
    }
  }
  return duct;
}

void add_channel_circle(SurfaceMesh& mesh, const Channel& channel, int lines, int surface,
                        int body) {
  const int first = static_cast<int>(mesh.points.size());
  for (int i = 0; i < 2 * lines; ++i) {
    const double angle = pi * i / lines;
    mesh.points.push_back(channel.centreline.front() +
                          channel.diameter / 2 * Vec3{std::cos(angle), -std::sin(angle)});
  }
  for (int i = 0; i < 2 * lines; i += 2) {
    mesh.elements.push_back(
        {Shape::line, {first + i, first + (i + 2) % (2 * lines), first + i + 1}, surface, body});
  }
}

}  // namespace wallflux::mesh
