#include "core/property.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace wallflux {

Property::Property(double constant) : rows_{{0.0, constant}}, integrals_{0.0} {}

Property::Property(std::vector<Row> rows) : rows_(std::move(rows)), integrals_{0.0} {
  if (rows_.empty()) {
    throw std::invalid_argument("a property table needs a row");
  }
  for (std::size_t i = 1; i < rows_.size(); ++i) {
    const double width = rows_[i].first - rows_[i - 1].first;
    if (!(width > 0)) {
      throw std::invalid_argument("the rows of a property table must rise");
    }
    integrals_.push_back(integrals_.back() + width * (rows_[i].second + rows_[i - 1].second) / 2);
  }
}

std::size_t Property::row_before(double x) const {
  const auto after = std::upper_bound(rows_.begin() + 1, rows_.end(), x,
                                      [](double a, const Row& row) { return a < row.first; });
  return after - rows_.begin() - 1;
}

double Property::slope(double x) const {
  const std::size_t i = row_before(x);
  if (x < rows_.front().first || i + 1 == rows_.size()) {
    return 0;
  }
  return (rows_[i + 1].second - rows_[i].second) / (rows_[i + 1].first - rows_[i].first);
}

double Property::operator()(double x) const {
  const Row& row = rows_[row_before(x)];
  return row.second + slope(x) * (x - row.first);
}

double Property::integral(double x) const {
  const std::size_t i = row_before(x);
  return integrals_[i] + (x - rows_[i].first) * (rows_[i].second + (*this)(x)) / 2;
}

double Property::inverse_integral(double area) const {
  const std::size_t i =
      std::upper_bound(integrals_.begin() + 1, integrals_.end(), area) - integrals_.begin() - 1;
  const auto [start, value] = rows_[i];
  const double rest = area - integrals_[i];
  const double gradient = rest < 0 ? 0 : slope(start);
  // The root of value d + gradient d^2 / 2 = rest, in the form that does not cancel.
  return start + 2 * rest / (value + std::sqrt(value * value + 2 * gradient * rest));
}

bool Property::covers(double x) const {
  return is_constant() || (x >= rows_.front().first && x <= rows_.back().first);
}

Property Property::scaled(double factor, double shift) const {
  std::vector<Row> rows = rows_;
  for (auto& [argument, value] : rows) {
    value = factor * value + shift;
  }
  return Property(std::move(rows));
}

}  // namespace wallflux
