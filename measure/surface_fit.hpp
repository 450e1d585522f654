#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "core/matrix.hpp"
#include "core/samples.hpp"
#include "mesh/search/surface_locator.hpp"

namespace wallflux::measure {

/// Scattered readings transferred to a surface: the continuous, piecewise quadratic field that
/// minimises |field - readings|^2 + weight roughness. Every reading counts, however many share an
/// element, and the roughness (second differences and jumps of slope) carries the field across
/// gaps. The weight maximises the marginal likelihood, which also gives the readings' scatter.
class SurfaceFit {
 public:
  /// Given values are followed closely and all kept. Readings are noisy and may be dead: one by
  /// one, or for a temperature, which conduction keeps smooth, in small clusters too.
  enum class Kind { given, flux, temperature };

  /// `noise` is 0 if it is not known.
  /// `places` locate the samples on `elements`; those with no element are left out. An outlier
  /// is a reading more than five standard deviations from both the field and its neighbours, the
  /// deviation being at least `noise`. `mesh` and `patches` must outlive the fit.
  SurfaceFit(const mesh::SurfaceMesh& mesh, const std::vector<mesh::Patch>& patches,
             std::vector<int> elements, const Samples& samples, std::vector<mesh::Location> places,
             double noise, Kind kind);

  /// The same readings after they or the mesh have moved a little. The outliers and the weight of
  /// the roughness are those of `earlier`.
  SurfaceFit(const SurfaceFit& earlier, const mesh::SurfaceMesh& mesh,
             const std::vector<mesh::Patch>& patches, const Samples& samples,
             std::vector<mesh::Location> places);

  const std::vector<int>& elements() const { return elements_; }
  const std::vector<mesh::Location>& places() const { return places_; }
  /// The samples that were rejected.
  const std::vector<int>& outliers() const { return outliers_; }
  bool uses(int sample) const { return used_[sample] != 0; }

  double operator()(int element, mesh::Local at) const;
  /// Along the surface, per metre.
  Vec3 gradient(int element, mesh::Local at) const;
  /// The standard deviation of one reading about the field, where the mesh can follow that.
  double scatter() const { return scatter_; }
  /// The rms of what the readings in a slot of elements() show beyond that scatter: detail that is
  /// finer than the element.
  double unfollowed(std::size_t slot) const { return unfollowed_[slot]; }
  /// Whether the readings are too few to fix the field, so that the roughness decides most of it.
  bool is_sparse() const { return sparse_; }
  /// The noise of a reading of weight 1: the median of the samples' own, or else as given.
  double noise() const { return noise_; }
  /// The share of the surface's area that has readings on it or within two of their spacings.
  double coverage() const;
  /// The elements that make up the rest.
  std::vector<int> uncovered() const;

  /// What the readings on one element say, in its geometry basis N: the sums of N N^T and of
  /// N (reading - mean()), each reading weighted by (noise() / its own noise)^2.
  struct Moments {
    Eigen::Matrix<double, 9, 9> gram = Eigen::Matrix<double, 9, 9>::Zero();
    Eigen::Matrix<double, 9, 1> load = Eigen::Matrix<double, 9, 1>::Zero();
    int count = 0;
    double squared_residuals = 0;
  };
  /// One for each of elements().
  const std::vector<Moments>& moments() const { return moments_; }
  /// Whether the element in this slot of elements() has too few readings to fix the field on it.
  bool is_gap(std::size_t slot) const { return moments_[slot].count < mesh_.dimension; }
  double mean() const { return mean_; }

  /// Multiplies columns (places, any) by the covariance of the field's errors at `where`, for
  /// readings of unit variance. The doubt about gaps takes the field to be a few times rougher
  /// there than where it was read, since readings fail where it is hard. It owes nothing to their
  /// noise.
  using Covariance = std::function<Matrix(const Matrix& columns)>;
  enum class Gaps { doubted, ignored };
  Covariance covariance_at(const std::vector<mesh::Location>& where,
                           Gaps treatment = Gaps::doubted) const;

 private:
  struct Equations;

  void lay_out();
  /// For a large surface: the weight of the roughness that suits a part of it.
  std::optional<double> weight_on_sample(const Samples& samples) const;
  /// Without a `weight` for the roughness, the marginal likelihood chooses it.
  void fit(const Samples& samples, std::optional<double> weight = {});
  void find_unfollowed(const Samples& samples);
  void keep_heat(const Samples& samples);
  double span_on(int element) const;
  std::vector<int> find_outliers(const Samples& samples) const;

  const mesh::SurfaceMesh& mesh_;
  const std::vector<mesh::Patch>& patches_;
  std::vector<int> elements_;
  std::vector<mesh::Location> places_;
  double noise_;
  Kind kind_;
  std::vector<char> used_;
  std::vector<int> outliers_;
  std::vector<int> unknown_of_point_;
  std::vector<int> slot_of_element_;
  std::vector<Moments> moments_;
  std::shared_ptr<Equations> equations_;
  Vector field_;
  double mean_ = 0;
  double scatter_ = 0;
  bool sparse_ = false;
  std::vector<double> unfollowed_;
  /// By slot, what is added to a flux so that the element keeps the heat of unfollowed detail.
  std::vector<mesh::PerNode> kept_heat_;
};

}  // namespace wallflux::measure
