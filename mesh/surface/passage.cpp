#include "mesh/surface/passage.hpp"

#include <algorithm>

#include "mesh/geometry/hole_checks.hpp"
#include "mesh/search/surface_locator.hpp"
#include "mesh/surface/channel.hpp"
#include "mesh/surface/slotted_plate.hpp"

namespace wallflux::mesh {
namespace {

int chosen(int given, double wanted) {
  return given > 0 ? given : static_cast<int>(std::ceil(wanted));
}

double perimeter_at(const Duct& duct, double fraction) {
  const std::vector<Vec3> rim = duct.rim(fraction);
  double sum = 0;
  for (std::size_t i = 0; i < rim.size(); ++i) {
    sum += distance(rim[i], rim[(i + 1) % rim.size()]);
  }
  return sum;
}

/// Stations lie about half a diameter apart, and a ring has more sinks where the section is
/// wider. It keeps its distance from the wall. Each line of sinks runs between the faces on its
/// own, and so follows a slanted rim.
std::vector<Passage::Sink> sinks_in(const Duct& duct, const SinkLayout& layout, double refinement,
                                    int body) {
  const int stations =
      chosen(layout.stations, refinement * (4 + 1.3 * duct.length / duct.diameter));
  std::vector<Passage::Sink> sinks;
  for (int station = 0; station < stations; ++station) {
    const double fraction = (station + 0.5) / stations;
    sinks.push_back({duct.point(fraction, 0, 0), body});
    const double girth = perimeter_at(duct, fraction) / (pi * duct.diameter);
    // Corners draw more heat than sides, so each has a sink that faces it.
    const double wanted = 8 * std::min(refinement, 1.5) * girth;
    const int even = duct.has_corners ? 8 * chosen(0, wanted / 8)
                                      : 2 * static_cast<int>(std::lround(wanted / 2));
    const int ring = layout.ring >= 0 ? layout.ring : even;
    for (int k = 0; k < ring; ++k) {
      const double around = 2 * pi * k / ring;
      const Vec3 spoke = duct.point(fraction, around, 1) - duct.point(fraction, 0, 0);
      const double reach =
          std::max(duct.diameter / 2, norm(spoke - dot(spoke, duct.axis) * duct.axis));
      const double scale = norm(duct.axis) == 0
                               ? layout.radius
                               : 1 - (1 - layout.radius) * duct.diameter / 2 / reach;
      sinks.push_back({duct.point(fraction, around, scale), body});
    }
  }
  return sinks;
}

void add_duct(Passages& all, Passage passage, const Duct& duct, const SinkLayout& layout,
              double refinement, int body) {
  add_duct_wall(all.walls, duct, static_cast<int>(all.passages.size()), body);
  passage.sinks = sinks_in(duct, layout, refinement, body);
  passage.duct = duct;
  all.passages.push_back(std::move(passage));
}

/// Appends `count` lines along a curve of the parameter 0 to 1.
void add_curve(SurfaceMesh& mesh, const std::function<Vec3(double)>& curve, int count, int surface,
               int body) {
  const int first = static_cast<int>(mesh.points.size());
  const int points = 2 * count + 1;
  for (int i = 0; i < points; ++i) {
    mesh.points.push_back(curve(0.5 * i / count));
  }
  for (int i = 0; i < 2 * count; i += 2) {
    mesh.elements.push_back(
        {Shape::line, {first + i, first + i + 2, first + i + 1}, surface, body});
  }
}

/// Each block has its own line of sinks, down the middle of its extension.
void add_slot(Passages& all, const Geometry& geometry, const Hole& slot, const SinkLayout& layout,
              double refinement) {
  const Plate& plate = *geometry.plate;
  const Vec3 inlet{slot_middle(slot, plate.min.y), plate.min.y};
  const Vec3 run = Vec3{slot.exit.x, plate.max.y} - inlet;
  const double reach = extension_width(plate, slot) / 2;
  const int count =
      chosen(layout.stations, refinement * 1.2 * norm(run) / (reach * std::sin(slot.angle)));
  Passage passage{slot.name, {}, cap_names(slot)};
  for (const int side : {0, 1}) {
    const int body = block_left_of(geometry, slot) + side;
    const Vec3 foot = inlet + Vec3{(side - 0.5) * slot.width};
    add_curve(
        all.walls, [&](double t) { return foot + (side == 0 ? t : 1 - t) * run; },
        std::max({count, 2 * layout.stations, chosen(0, 16 * refinement)}),
        static_cast<int>(all.passages.size()), body);
    for (int k = 0; k < count; ++k) {
      passage.sinks.push_back(
          {foot + Vec3{(1 - 2 * side) * reach} + (k + 0.5) / count * run, body});
    }
  }
  all.passages.push_back(std::move(passage));
}

void add_circle(Passages& all, const Channel& channel, const SinkLayout& layout, double refinement,
                int body) {
  const auto point = [&](double turn, double scale) {
    return channel.centreline.front() +
           scale * channel.diameter / 2 * Vec3{std::cos(2 * pi * turn), -std::sin(2 * pi * turn)};
  };
  const int ring = layout.ring >= 0 ? layout.ring : chosen(0, 12 * refinement);
  add_channel_circle(all.walls, channel, std::max(2 * ring, chosen(0, 24 * refinement)),
                     static_cast<int>(all.passages.size()), body);
  Passage passage{channel.name, {{point(0, 0), body}}};
  for (int k = 0; k < ring; ++k) {
    passage.sinks.push_back({point(1.0 * k / ring, layout.radius), body});
  }
  all.passages.push_back(std::move(passage));
}

}  // namespace

Passages passages_of(const Geometry& geometry, const SurfaceMesh& filled, double refinement,
                     const SinkLayout& layout) {
  Passages all{{.dimension = geometry.dimension}};
  for (const Hole& hole : geometry.holes) {
    if (hole.shape == HoleShape::slot) {
      add_slot(all, geometry, hole, layout, refinement);
    } else {
      add_duct(all, {hole.name, {}, cap_names(hole)}, duct_of(*geometry.plate, hole, refinement),
               layout, refinement, 0);
    }
  }
  const std::vector<Patch> patches = patches_of(filled);
  const SurfaceLocator locate(patches, elements_of(filled));
  for (const Channel& channel : geometry.channels) {
    const Vec3 middle = (channel.centreline[channel.centreline.size() / 2] +
                         channel.centreline[(channel.centreline.size() - 1) / 2]) /
                        2;
    const int body = filled.elements[locate(middle).element].body;
    if (geometry.dimension == 2) {
      add_circle(all, channel, layout, refinement, body);
    } else {
      const Duct duct = duct_of(channel, filled, refinement);
      SinkLayout own = layout;
      if (channel.caps.empty()) {
        // A long wall's ripple biases the Biot number, and with that the place that is found.
        own.stations =
            chosen(layout.stations, refinement * (4 + 2.2 * duct.length / duct.diameter));
      }
      add_duct(all, {channel.name, {}, cap_names(channel)}, duct, own, refinement, body);
    }
  }
  for (const Passage& passage : all.passages) {
    all.walls.surfaces.push_back(passage.name);
  }
  return all;
}

}  // namespace wallflux::mesh
