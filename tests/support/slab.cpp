#include "tests/support/slab.hpp"

#include <cmath>

namespace wallflux::test {

std::vector<double> Slab::rises(double h, const std::function<double(double)>& source,
                                const std::vector<double>& times, int steps) const {
  // z = thickness s^2, with the thickness chosen so that a node lies at the depth.
  double thickness = 9 * std::sqrt(diffusivity * times.back());
  const int probe = static_cast<int>(cells * std::sqrt(depth / thickness));
  if (probe > 0) {
    thickness = depth * std::pow(static_cast<double>(cells) / probe, 2);
  }
  const auto place = [&](double node) { return thickness * std::pow(node / cells, 2); };
  std::vector<double> storage(cells + 1, 0);
  std::vector<double> links(cells + 1, 0);
  for (int i = 0; i < cells; ++i) {
    const double width = place(i + 1) - place(i);
    links[i] = conductivity / width;
    storage[i] += conductivity / diffusivity * width / 2;
    storage[i + 1] += conductivity / diffusivity * width / 2;
  }

  std::vector<std::vector<double>> work(4, std::vector<double>(cells + 1, 0));
  const double* const link = links.data();
  const double* const capacity = storage.data();
  double* const now = work[0].data();
  double* const before = work[1].data();
  double* const diagonal = work[2].data();
  double* const right = work[3].data();
  double time = 0;
  double last_step = 0;
  const auto advance_to = [&](double next) {
    const double step = next - time;
    const double ratio = last_step > 0 ? step / last_step : 0;
    for (int i = 0; i <= cells; ++i) {
      diagonal[i] =
          capacity[i] * (1 + 2 * ratio) / (1 + ratio) / step + link[i] + (i == 0 ? h : link[i - 1]);
      right[i] =
          capacity[i] * ((1 + ratio) * now[i] - ratio * ratio / (1 + ratio) * before[i]) / step;
      diagonal[i] -= i == 0 ? 0 : link[i - 1] * link[i - 1] / diagonal[i - 1];
      right[i] += i == 0 ? source(next) : link[i - 1] * right[i - 1] / diagonal[i - 1];
    }
    for (int i = cells; i >= 0; --i) {
      before[i] = now[i];
      now[i] = (right[i] + (i < cells ? link[i] * now[i + 1] : 0)) / diagonal[i];
    }
    time = next;
    last_step = step;
  };

  std::vector<double> found;
  for (const double end : times) {
    const double start = time;
    const int count = found.empty() ? 4 * steps : steps;
    for (int k = 1; k <= count; ++k) {
      advance_to(start +
                 (end - start) * std::pow(static_cast<double>(k) / count, found.empty() ? 3 : 1));
    }
    found.push_back(now[probe]);
  }
  return found;
}

}  // namespace wallflux::test
