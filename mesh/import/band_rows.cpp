#include "mesh/import/band_rows.hpp"

#include "mesh/geometry/size_field.hpp"

namespace wallflux::mesh {
namespace {

/// A side is left whole up to this many element sizes, so that its mate's stations serve it too.
constexpr double longest_cell = 1.25;
/// In rungs at its ends. A longer edge runs along the band.
constexpr double longest_rung = 1.4;
/// Of a piece of a segment: a station this near to its end takes that point.
constexpr double at_end_share = 1e-3;

}  // namespace

BandRows::BandRows(DrapedMesh& mesh, const std::function<double(const Vec3&)>& size) : mesh_(mesh) {
  std::set<int> sides;
  for (const DrapedMesh::Segment& segment : mesh.segments()) {
    const Edge edge = mesh.edge(segment.ends.first, segment.ends.second);
    std::set<int>& bands = bands_at_.emplace_back();
    for (const int triangle : {edge.left, edge.right}) {
      if (mesh.in_band(triangle)) {
        bands.insert(mesh.triangles[triangle].face);
        sides.insert({edge.a, edge.b});
      }
    }
    for (const int end : {edge.a, edge.b}) {
      if (mesh.fixed[end]) {
        stations_[segment.line].insert(end);
      }
    }
  }
  for (const int point : sides) {
    if (mesh.fixed[point]) {
      add_station(point);
    }
  }
  for (const int point : sides) {
    if (stations_[mesh.line_of(point, mesh.along_creases(point)[0])].empty()) {
      add_station(point);  // The line is a loop.
    }
  }
  // Dividing one side can divide the first edge of another, so each is tried twice.
  for (int pass = 0; pass < 2; ++pass) {
    for (const auto& entry : std::map(reach_)) {
      for (const int next : mesh.along_creases(entry.first)) {
        add_stations(entry.first, next, size);
      }
    }
  }
}

/// Divides the side that runs from a station through `next` to the next station.
void BandRows::add_stations(int from, int next, const std::function<double(const Vec3&)>& size) {
  const int line = mesh_.line_of(from, next);
  if (line < 0 || !mesh_.touches_band(mesh_.edge(from, next))) {
    return;
  }
  std::vector<int> chain{from, next};
  std::vector<double> lengths{0, mesh_.length(from, next)};
  while (!mesh_.fixed[chain.back()]) {
    const std::vector<int> ends = mesh_.along_creases(chain.back());
    const int beyond = ends[0] + ends[1] - chain[chain.size() - 2];
    lengths.push_back(lengths.back() + mesh_.length(chain.back(), beyond));
    chain.push_back(beyond);
  }
  const auto place_at = [&](double share) {
    const double length = share * lengths.back();
    const auto i =
        std::upper_bound(lengths.begin() + 1, lengths.end() - 1, length) - lengths.begin();
    const Vec3 before = mesh_.points[chain[i - 1]];
    return before + (length - lengths[i - 1]) / (lengths[i] - lengths[i - 1]) *
                        (mesh_.points[chain[i]] - before);
  };
  const auto size_at = [&](double share) { return size(place_at(share)); };
  if (divide_line(lengths.back() / longest_cell, size_at).size() == 2) {
    return;
  }
  const std::vector<double> cuts = divide_line(lengths.back(), size_at);
  for (std::size_t i = 1; i + 1 < cuts.size(); ++i) {
    const Vec3 place = place_at(cuts[i]);
    add_station(point_on(
        mesh_.nearest_segment(place, [&](int s) { return mesh_.segments()[s].line == line; }),
        place));
  }
}

/// And the one that faces it across each band, and so on across the bands beyond.
void BandRows::add_station(int point) {
  for (std::vector pending{point}; !pending.empty();) {
    const int station = pending.back();
    pending.pop_back();
    if (!reach_.emplace(station, 0).second) {
      continue;
    }
    mesh_.fixed[station] = true;
    std::set<int> lines;
    for (const int next : mesh_.along_creases(station)) {
      lines.insert(mesh_.line_of(station, next));
      stations_[mesh_.line_of(station, next)].insert(station);
    }
    std::set<int> bands;
    for (const int triangle : mesh_.fans[station]) {
      if (mesh_.in_band(triangle)) {
        bands.insert(mesh_.triangles[triangle].face);
      }
    }
    for (const int band : bands) {
      const int mate = opposite(station, band, lines);
      reach_[station] = std::max(reach_[station], mesh_.length(station, mate));
      pending.push_back(mate);
    }
  }
}

/// The nearest place on another line of the band, or a station near to that.
int BandRows::opposite(int point, int band, const std::set<int>& own_lines) {
  const Vec3 from = mesh_.points[point];
  const int segment = mesh_.nearest_segment(from, [&](int i) {
    return bands_at_[i].contains(band) && !own_lines.contains(mesh_.segments()[i].line);
  });
  if (segment < 0) {
    return point;
  }
  const Vec3 place = mesh_.segments()[segment].foot(from);
  for (const int station : stations_[mesh_.segments()[segment].line]) {
    if (distance(mesh_.points[station], place) < distance(from, place)) {
      return station;
    }
  }
  return point_on(segment, place);
}

int BandRows::point_on(int segment, const Vec3& place) {
  const DrapedMesh::Segment& whole = mesh_.segments()[segment];
  std::map<double, int>& points = divided_[segment];
  points.insert({{0, whole.ends.first}, {1, whole.ends.second}});
  const double share = whole.share_at(place);
  const auto after = share < 1 ? points.upper_bound(share) : std::prev(points.end());
  const auto before = std::prev(after);
  const double part = (share - before->first) / (after->first - before->first);
  if (part < at_end_share || part > 1 - at_end_share) {
    return (part < at_end_share ? before : after)->second;
  }
  return points[share] = mesh_.divide(mesh_.edge(before->second, after->second), place);
}

bool BandRows::is_rung(const Edge& edge) const {
  return reach_.contains(edge.a) && reach_.contains(edge.b) &&
         mesh_.length(edge.a, edge.b) <
             longest_rung * std::max(reach_.at(edge.a), reach_.at(edge.b));
}

/// Half-way along a rung. Across a half-round groove, every place is as near to the chord's middle.
Vec3 BandRows::ridge_of(const Edge& edge) const {
  const Vec3 normal = normalised(
      mesh_.area(mesh_.triangles[mesh_.in_band(edge.left) ? edge.left : edge.right].corners));
  const Vec3 middle = mesh_.chord_middle(edge.a, edge.b);
  const Vec3 step = mesh_.length(edge.a, edge.b) / 4 * normal;
  const auto imbalance = [&](const Vec3& point) {
    return std::abs(distance(point, mesh_.points[edge.a]) - distance(point, mesh_.points[edge.b]));
  };
  return std::ranges::min(mesh_.onto(middle + step, edge), mesh_.onto(middle - step, edge), {},
                          imbalance);
}

void BandRows::double_rows(double share, double height) {
  std::map<DrapedMesh::Ends, Vec3> ridges;
  std::set<int> doubled;
  for (const auto& [a, b] : mesh_.edges()) {
    if (const Edge edge = mesh_.edge(a, b); mesh_.touches_band(edge) && is_rung(edge)) {
      const Vec3& ridge = ridges[{a, b}] = ridge_of(edge);
      if (mesh_.line_of(a, b) < 0 && distance(ridge, mesh_.chord_middle(a, b)) >
                                         std::max(share * mesh_.length(a, b), height)) {
        doubled.insert(mesh_.triangles[edge.left].face);
      }
    }
  }
  const auto is_doubled = [&](const Edge& edge) {
    return doubled.contains(mesh_.triangles[edge.left].face) ||
           doubled.contains(mesh_.triangles[edge.right].face);
  };
  // Each cell gets a centre, which the middles of its rungs are joined to and then replace.
  std::vector<int> centres;
  for (const auto& [a, b] : mesh_.edges()) {
    const Edge edge = mesh_.edge(a, b);
    if (is_doubled(edge) && mesh_.line_of(a, b) < 0 && !ridges.contains({a, b})) {
      centres.push_back(mesh_.divide(edge, middle_of(edge)));
    }
  }
  for (const auto& [ends, ridge] : ridges) {
    if (const Edge edge = mesh_.edge(ends.first, ends.second); is_doubled(edge)) {
      feet_[mesh_.divide(edge, ridge)] = edge.a;
    }
  }
  for (const int centre : centres) {
    for (const int other : mesh_.neighbours(centre)) {
      if (feet_.contains(other) && mesh_.can_collapse(mesh_.edge(centre, other))) {
        mesh_.merge(mesh_.edge(centre, other));
        break;
      }
    }
  }
}

Vec3 BandRows::middle_of(const Edge& edge) const {
  Vec3 sagitta;
  for (const auto& [end, other] : {std::pair{edge.a, edge.b}, {edge.b, edge.a}}) {
    const int foot = feet_.contains(end) ? feet_.at(end) : end;
    int along = -1;
    double least = mesh_.length(edge.a, edge.b) / 2;
    for (const int next : mesh_.along_creases(foot)) {
      if (mesh_.length(next, other) < least && !is_rung(mesh_.edge(foot, next)) &&
          !feet_.contains(next)) {
        least = mesh_.length(next, other);
        along = next;
      }
    }
    if (along >= 0) {
      sagitta += (mesh_.middle_of(mesh_.edge(foot, along)) - mesh_.chord_middle(foot, along)) / 2;
    }
  }
  return mesh_.onto_face(mesh_.chord_middle(edge.a, edge.b) + sagitta, edge.left);
}

}  // namespace wallflux::mesh
