#include "measure/point_map.hpp"

#include <catch2/catch.hpp>

#include "core/random.hpp"

using namespace wallflux;
using measure::PointMap;

TEST_CASE("a point map follows a plane, and knows where it ends") {
  Samples samples;
  Random random(5);
  const auto field = [](const Vec3& p) { return 3 + 2 * p.x - p.y; };
  for (int i = 0; i < 400; ++i) {
    samples.points.push_back({random.uniform(), random.uniform(), 0.5});
    samples.values.push_back(field(samples.points.back()));
  }
  const PointMap map(samples);
  for (int i = 0; i < 50; ++i) {
    const Vec3 point{random.uniform(0.1, 0.9), random.uniform(0.1, 0.9), 0.5};
    CHECK(map(point).value == Approx(field(point)).margin(1e-3));
    CHECK(map(point).covered);
  }
  CHECK_FALSE(map({5, 5, 0.5}).covered);
}

TEST_CASE("a point map is linear between neighbours on a line, so two close rows make a step") {
  Samples samples;
  samples.points = {{0, 1}, {5, 1}, {5.01, 1}, {10, 1}};
  samples.values = {0, 100, 1000, 1499};
  const PointMap map(samples);
  CHECK(map({4, 1}).value == Approx(80).margin(0.2));
  CHECK(map({5.005, 1}).value == Approx(550).margin(0.2));
  CHECK(map({6, 1}).value == Approx(1099).margin(0.2));
}
