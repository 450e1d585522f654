#include "mesh/channel/openings.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/error.hpp"
#include "core/key.hpp"
#include "core/point_text.hpp"
#include "mesh/channel/face_cut.hpp"
#include "mesh/channel/surroundings.hpp"
#include "mesh/surface/channel.hpp"
#include "mesh/surface/curve.hpp"

namespace wallflux::mesh {
namespace {

/// Points of the axis, at most a radius apart.
std::vector<Vec3> close_axis(const Channel& channel) {
  if (channel.centreline.size() == 1) {
    return channel.centreline;
  }
  const Sweep sweep(channel.centreline);
  const int count = static_cast<int>(std::ceil(2 * sweep.length() / channel.diameter));
  std::vector<Vec3> points;
  for (int i = 0; i <= count; ++i) {
    points.push_back(sweep.centre(sweep.length() * i / count));
  }
  return points;
}

/// Gives the elements of these surfaces to the nearest other one.
void dissolve(SurfaceMesh& mesh, const std::vector<std::string>& names) {
  const auto goes = [&](const std::string& name) { return std::ranges::count(names, name) > 0; };
  if (std::ranges::none_of(mesh.surfaces, goes)) {
    return;
  }
  std::vector<int> kept = elements_of(mesh);
  std::erase_if(kept, [&](int e) { return goes(mesh.surfaces[mesh.elements[e].surface]); });
  if (kept.empty()) {
    throw InputError("geometry.channel: caps names every surface; a cap must be the opening alone");
  }
  const std::vector<Patch> patches = patches_of(mesh);
  const SurfaceLocator locate(patches, kept);
  std::vector<std::string> surfaces = mesh.surfaces;
  std::erase_if(surfaces, goes);
  std::vector<Element> elements = mesh.elements;
  for (std::size_t e = 0; e < elements.size(); ++e) {
    const std::string& own = mesh.surfaces[elements[e].surface];
    const std::string& name =
        goes(own) ? mesh.surfaces[mesh.elements[locate(patches[e].centre()).element].surface] : own;
    elements[e].surface = static_cast<int>(std::ranges::find(surfaces, name) - surfaces.begin());
  }
  mesh.elements = std::move(elements);
  mesh.surfaces = std::move(surfaces);
}

/// Halves the lines of a 2D mesh until none is much longer than `sizes` allows.
void refine_lines(SurfaceMesh& mesh, const SizeField& sizes) {
  for (std::vector<int> coarse{0}; !coarse.empty();) {
    coarse.clear();
    const std::vector<Patch> patches = patches_of(mesh);
    for (int e = 0; e < std::ssize(patches); ++e) {
      if (patches[e].size() > 1.2 * sizes(patches[e].centre())) {
        coarse.push_back(e);
      }
    }
    mesh = halve_lines(std::move(mesh), coarse);
  }
}

void add_tube(SurfaceMesh& mesh, const SurfaceMesh& solid, const Channel& channel,
              const MeshOptions& options, Holes holes,
              const std::function<double(const Vec3&)>& size) {
  const Duct duct = duct_of(channel, solid, options.refinement);
  const Surroundings faces(solid, channel);
  for (int end = 0; end < 2; ++end) {
    const Vec3& centre = end == 0 ? channel.centreline.front() : channel.centreline.back();
    if (const double gap = distance(faces.ends()(end, centre).point, centre);
        !(gap < 0.1 * channel.diameter)) {
      throw InputError(fmt::format(
          "geometry.channel \"{}\": its centreline ends at {} m, {:.3g} m from the nearest face; "
          "start and end it on the part's surface",
          channel.name, point_text(centre, 3), gap));
    }
    Opening opening{centre, duct.rim(end), size, 0.4 * channel.diameter / options.refinement};
    if (holes == Holes::filled) {
      opening.cap = static_cast<int>(mesh.surfaces.size());
      mesh.surfaces.push_back(cap_names(channel)[end]);
    }
    if (!cut_opening(mesh, opening, options.cells)) {
      throw InputError(fmt::format(
          "geometry.channel \"{}\": its end at {} m cannot be cut into the face, since its rim "
          "crosses or all but touches an edge or another channel; move it, or raise "
          "mesh.refinement",
          channel.name, point_text(centre, 3)));
    }
  }
}

}  // namespace

void limit_near_channels(SizeField& sizes, const Geometry& geometry, double refinement) {
  for (const Channel& channel : geometry.channels) {
    const double diameter = channel.diameter / refinement;
    for (const Vec3& point : close_axis(channel)) {
      sizes.limit(point, (geometry.dimension == 2 ? 0.1 : 0.6) * diameter,
                  geometry.dimension == 2 ? channel.diameter : 0);
    }
    for (int end = 0; geometry.dimension == 3 && end < 2; ++end) {
      sizes.limit(end == 0 ? channel.centreline.front() : channel.centreline.back(), 0.3 * diameter,
                  channel.diameter / 2);
    }
  }
  for (const Channel& channel : geometry.buried) {
    // A wide search is given larger elements, so that their number stays moderate.
    const double size = std::max(channel.diameter, channel.search / 7) / refinement;
    for (const Vec3& point : close_axis(channel)) {
      sizes.limit(point, geometry.dimension == 2 ? size / 3 : size, channel.search);
    }
  }
}

SurfaceMesh with_channels(SurfaceMesh mesh, const Geometry& geometry, const MeshOptions& options,
                          Holes holes, const std::function<double(const Vec3&)>& size) {
  if (geometry.channels.empty() && geometry.buried.empty()) {
    return mesh;
  }
  std::vector<std::string> stale;
  for (const Channel& channel : geometry.channels) {
    stale.insert(stale.end(), channel.stale_caps.begin(), channel.stale_caps.end());
  }
  for (const Channel& channel : geometry.buried) {
    stale.insert(stale.end(), channel.stale_caps.begin(), channel.stale_caps.end());
    stale.insert(stale.end(), channel.caps.begin(), channel.caps.end());
  }
  dissolve(mesh, stale);

  SizeField sizes(std::ranges::max(patches_of(mesh), {}, &Patch::size).size(), options.refinement);
  limit_near_channels(sizes, geometry, options.refinement);
  if (mesh.dimension == 2) {
    refine_lines(mesh, sizes);
  }
  const SurfaceMesh solid = mesh;
  for (const Channel& channel : geometry.channels) {
    if (mesh.dimension == 3 && channel.caps.empty()) {
      add_tube(mesh, solid, channel, options, holes, size ? size : sizes);
    }
  }
  for (std::size_t c = 0; holes == Holes::open && c < geometry.channels.size(); ++c) {
    const Channel& channel = geometry.channels[c];
    const int surface = static_cast<int>(mesh.surfaces.size());
    const int body = Surroundings(solid, channel).body();
    mesh.surfaces.push_back(channel.name);
    if (mesh.dimension == 2) {
      add_channel_circle(mesh, channel, static_cast<int>(std::ceil(24 * options.refinement)),
                         surface, body);
    } else {
      add_duct_wall(mesh, duct_of(channel, solid, options.refinement), surface, body);
    }
  }
  return mesh;
}

std::string channel_key(const Channel& channel) {
  Key key;
  key << channel.name << channel.diameter << channel.search
      << fmt::format("{};{}", fmt::join(channel.caps, ","), fmt::join(channel.stale_caps, ","));
  for (const Vec3& point : channel.centreline) {
    key << point;
  }
  return key.text();
}

}  // namespace wallflux::mesh
