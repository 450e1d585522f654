// Prints the mesh of a transient case as JSON, for another solver to use.
#include <fmt/format.h>

#include "cli/transient/keys.hpp"

int main(int count, char** words) {
  using namespace wallflux;
  if (count != 2) {
    fmt::print(stderr, "usage: duct_mesh CASE.toml\n");
    return 2;
  }
  const io::CaseFile file(words[1]);
  const auto keys = cli::transient_case::read_keys(file.root());
  const mesh::VolumeMesh mesh = mesh::make_volume_mesh(keys.geometry, keys.mesh);
  std::vector<std::string> points;
  for (const Vec3& point : mesh.points) {
    points.push_back(fmt::format("[{},{},{}]", point.x, point.y, point.z));
  }
  std::vector<std::string> cells;
  for (const mesh::SimplexNodes& cell : mesh.cells) {
    cells.push_back(fmt::format("[{}]", fmt::join(cell, ",")));
  }
  fmt::print("{{\"points\": [{}], \"cells\": [{}]}}\n", fmt::join(points, ","),
             fmt::join(cells, ","));
}
