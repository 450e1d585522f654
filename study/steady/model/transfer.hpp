#pragma once

#include <functional>
#include <set>

#include "inverse/steady/problem.hpp"
#include "study/steady/setup.hpp"

namespace wallflux::study::steady {

/// Carries the values of a case onto the surfaces of one mesh, and notes where the mesh is too
/// coarse to follow them.
class Transfer {
 public:
  Transfer(const Setup& setup, std::shared_ptr<const bem::Boundary> boundary)
      : setup_(setup), boundary_(std::move(boundary)) {}

  /// Sets the surface's law and its heater's flux at its nodes, among those of all nodes.
  void add_laws(const Surface& surface, int index, std::vector<bem::Law>& laws, Vector& heater);
  inverse::MeasuredSurface measurements(const Surface& surface, int index);
  /// A camera's temperatures, which lie on the surface already. `noise` is 0 if it is not stated.
  inverse::MeasuredSurface pixels(const Origin& view, const Samples& samples, double noise,
                                  int index);

  const std::set<int>& coarse_elements() const { return coarse_; }
  const std::vector<std::string>& warnings() const { return warnings_; }
  /// Takes over the warnings and the coarse elements of another, on the same mesh.
  void absorb(const Transfer& other) {
    warnings_.insert(warnings_.end(), other.warnings_.begin(), other.warnings_.end());
    coarse_.insert(other.coarse_.begin(), other.coarse_.end());
  }

 private:
  /// At the surface's nodes; zeros if nothing is given. Refuses a value below `least`.
  std::vector<double> values(const Surface& surface, const std::string& key,
                             const Prescribed& given, double least, int index);
  std::vector<double> formula_values(const PositionFormula& formula,
                                     const std::vector<int>& elements);
  std::vector<mesh::Location> locate(const Surface& surface, const std::string& key,
                                     const Samples& samples, int index);
  std::shared_ptr<const measure::SurfaceFit> fit(const Samples& samples,
                                                 std::vector<mesh::Location> places, int index,
                                                 double noise, measure::SurfaceFit::Kind kind);
  /// `table` is where their noise is stated.
  inverse::MeasuredField readings(const Origin& table, const Samples& samples,
                                  std::vector<mesh::Location> places, int index, double stated,
                                  measure::SurfaceFit::Kind kind);
  void name_outliers(const inverse::MeasuredField& field, double harmless_share);
  void check_followed(const Surface& surface, const std::string& key, const Samples& samples,
                      const measure::SurfaceFit& fit);
  void name_gap(const Surface& surface, const std::string& key, const Samples& samples,
                const measure::SurfaceFit& fit);
  void check_coverage(const Surface& surface, const std::string& key,
                      const measure::SurfaceFit& fit);

  const Setup& setup_;
  std::shared_ptr<const bem::Boundary> boundary_;
  std::set<int> coarse_;
  std::vector<std::string> warnings_;
};

/// ". They would fit with ..." if a factor between units of length makes the points fit; else
/// empty.
std::string unit_hint(const std::vector<Vec3>& points,
                      const std::function<bool(const Vec3&)>& fits);

}  // namespace wallflux::study::steady
