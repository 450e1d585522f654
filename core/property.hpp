#pragma once

#include <utility>
#include <vector>

namespace wallflux {

/// A piecewise-linear function: a material property of temperature, or a history in time.
/// It keeps its end values outside the table; callers warn when they leave `covers`.
class Property {
 public:
  using Row = std::pair<double, double>;

  Property(double constant = 0);
  /// `rows` are (argument, value), with strictly rising arguments.
  explicit Property(std::vector<Row> rows);

  double operator()(double x) const;
  double slope(double x) const;
  /// The integral from the first row's argument to x.
  double integral(double x) const;
  /// The x at which `integral` reaches `area`. Needs positive values.
  double inverse_integral(double area) const;
  /// Its values times `factor`, plus `shift`.
  Property scaled(double factor, double shift = 0) const;

  bool is_constant() const { return rows_.size() == 1; }
  bool covers(double x) const;
  const std::vector<Row>& rows() const { return rows_; }

 private:
  /// The last row at or before x, or the first row.
  std::size_t row_before(double x) const;

  std::vector<Row> rows_;
  std::vector<double> integrals_;
};

}  // namespace wallflux
