#include "measure/surface_fit.hpp"

#include <Eigen/SparseCholesky>
#include <algorithm>
#include <functional>
#include <set>
#include <span>

#include "core/parallel.hpp"
#include "core/statistics.hpp"
#include "measure/cell_projection.hpp"
#include "measure/fit_covariance.hpp"
#include "measure/outliers.hpp"
#include "measure/roughness.hpp"
#include "mesh/search/box_tree.hpp"
#include "mesh/surface/gradient.hpp"
#include "mesh/surface/open_edges.hpp"

namespace wallflux::measure {
namespace {

using Sparse = Eigen::SparseMatrix<double>;

/// Readings fail where the field is hard to read, so it is taken to be this much rougher in a gap.
constexpr double gap_roughness = 3;
/// The peak of the detail that an element cannot follow may be this many times its rms.
constexpr double sharpest = 10;
/// At a sharp rim the gradient has no bound, and a quadratic misses the last reading by up to this
/// share of what the field spans on its element.
constexpr double rim_share = 0.5;
/// More readings than this are never treated one by one, which costs their number cubed.
constexpr double most_sparse_readings = 500;
/// Each weight that is tried costs a factorisation, so a large surface tries them on so many
/// elements.
constexpr std::size_t sample_elements = 4000;
/// An element with fewer readings than this, in 2D and 3D, says nothing about their scatter.
constexpr std::array enough_readings{6, 14};

/// A search of narrowing steps, from 0.
double likeliest_power(const std::function<double(double)>& cost_of) {
  double best = 0;
  double least = cost_of(best);
  for (const double step : {3.0, 1.5, 0.75, 0.375}) {
    for (const double power : {best - step, best + step}) {
      if (const double cost = cost_of(power); cost < least) {
        least = cost;
        best = power;
        break;
      }
    }
  }
  return best;
}

}  // namespace

struct SurfaceFit::Equations {
  Sparse roughness;
  double weight = 1;
  Eigen::SimplicialLDLT<Sparse> factors;
};

SurfaceFit::SurfaceFit(const mesh::SurfaceMesh& mesh, const std::vector<mesh::Patch>& patches,
                       std::vector<int> elements, const Samples& samples,
                       std::vector<mesh::Location> places, double noise, Kind kind)
    : mesh_(mesh),
      patches_(patches),
      elements_(std::move(elements)),
      places_(std::move(places)),
      noise_(samples.noise.empty() ? noise : median(samples.noise)),
      kind_(kind) {
  lay_out();
  const std::optional<double> weight = weight_on_sample(samples);
  fit(samples, weight);
  // Among few readings, a real feature cannot be told from a dead one.
  for (int pass = 0; kind != Kind::given && !sparse_ && pass < 5; ++pass) {
    std::vector<int> found = find_outliers(samples);
    if (found == outliers_) {
      break;
    }
    outliers_ = std::move(found);
    fit(samples, weight);
  }
  find_unfollowed(samples);
  // Among other sharp detail, a reading that stands out may be part of it. A flux then holds heat.
  std::set<int> rim;  // Its corners: an element that only touches a sharp rim feels it too.
  for (const auto& [element, edge] : mesh::open_edges(mesh_, elements_)) {
    rim.insert(mesh_.elements[element].points[edge]);
  }
  const auto is_detail = [&](int s) {
    const auto& [element, at, gap] = places_[s];
    const double detail = unfollowed_[slot_of_element_[element]];
    const double missed = std::abs(samples.values[s] - (*this)(element, at));
    const mesh::Element& own = mesh_.elements[element];
    const bool at_rim =
        std::ranges::any_of(std::span(own.points).first(mesh::corner_count(own.shape)),
                            [&](int point) { return rim.contains(point); });
    return (detail > 0 && (kind == Kind::flux || missed < sharpest * detail)) ||
           (at_rim && missed < rim_share * span_on(element));
  };
  if (std::erase_if(outliers_, is_detail) > 0) {
    kept_heat_.assign(elements_.size(), {});
    fit(samples, equations_->weight);
    find_unfollowed(samples);
  }
}

SurfaceFit::SurfaceFit(const SurfaceFit& earlier, const mesh::SurfaceMesh& mesh,
                       const std::vector<mesh::Patch>& patches, const Samples& samples,
                       std::vector<mesh::Location> places)
    : mesh_(mesh),
      patches_(patches),
      elements_(earlier.elements_),
      places_(std::move(places)),
      noise_(earlier.noise_),
      kind_(earlier.kind_),
      outliers_(earlier.outliers_) {
  lay_out();
  fit(samples, earlier.equations_->weight);
  sparse_ = earlier.sparse_;
  find_unfollowed(samples);
}

std::optional<double> SurfaceFit::weight_on_sample(const Samples& samples) const {
  const auto middle = std::find_if(places_.begin() + std::ssize(places_) / 2, places_.end(),
                                   [](const mesh::Location& place) { return place.element >= 0; });
  if (elements_.size() < 2 * sample_elements || places_.size() < sample_elements ||
      middle == places_.end()) {
    return std::nullopt;
  }
  std::vector<int> sample = elements_;
  std::ranges::stable_sort(sample, {}, [&](int e) {
    return distance(patches_[e].centre(), patches_[middle->element].centre());
  });
  sample.resize(sample_elements);
  std::ranges::sort(sample);
  std::vector<mesh::Location> places = places_;
  for (mesh::Location& place : places) {
    place.element = std::ranges::binary_search(sample, place.element) ? place.element : -1;
  }
  return SurfaceFit(mesh_, patches_, std::move(sample), samples, std::move(places), noise_, kind_)
      .equations_->weight;
}

void SurfaceFit::lay_out() {
  unknown_of_point_.assign(mesh_.points.size(), -1);
  slot_of_element_.assign(mesh_.elements.size(), -1);
  kept_heat_.assign(elements_.size(), {});
  equations_ = std::make_shared<Equations>();
  int unknowns = 0;
  for (std::size_t slot = 0; slot < elements_.size(); ++slot) {
    const mesh::Element& element = mesh_.elements[elements_[slot]];
    slot_of_element_[elements_[slot]] = static_cast<int>(slot);
    for (int i = 0; i < mesh::point_count(element.shape); ++i) {
      if (int& unknown = unknown_of_point_[element.points[i]]; unknown < 0) {
        unknown = unknowns++;
      }
    }
  }
  const Triplets triplets = roughness_of(mesh_, patches_, elements_, unknown_of_point_);
  equations_->roughness.resize(unknowns, unknowns);
  equations_->roughness.setFromTriplets(triplets.begin(), triplets.end());
}

void SurfaceFit::fit(const Samples& samples, std::optional<double> weight) {
  used_.resize(places_.size());
  std::ranges::transform(places_, used_.begin(),
                         [](const mesh::Location& p) { return p.element >= 0; });
  for (const int sample : outliers_) {
    used_[sample] = 0;
  }
  const auto count = static_cast<double>(std::ranges::count(used_, 1));
  mean_ = 0;
  for (std::size_t s = 0; s < places_.size(); ++s) {
    mean_ += used_[s] != 0 ? samples.values[s] / count : 0;
  }
  moments_.assign(elements_.size(), {});
  double squares = 0;
  for (std::size_t s = 0; s < places_.size(); ++s) {
    if (used_[s] != 0) {
      const mesh::PerNode shares =
          mesh::geometry_basis(patches_[places_[s].element].shape())(places_[s].at);
      const Eigen::Map<const Eigen::Matrix<double, 9, 1>> basis(shares.data());
      Moments& sums = moments_[slot_of_element_[places_[s].element]];
      const double trust = samples.noise.empty() ? 1 : square(noise_ / samples.noise[s]);
      const double value = samples.values[s] - mean_;
      sums.gram += (trust * basis).lazyProduct(basis.transpose());
      sums.load += trust * value * basis;
      sums.squared_residuals += trust * square(value);
      ++sums.count;
      squares += trust * square(value);
    }
  }
  const Sparse& roughness = equations_->roughness;
  Triplets triplets;
  Vector load = Vector::Zero(roughness.rows());
  for (std::size_t slot = 0; slot < elements_.size(); ++slot) {
    const mesh::Element& element = mesh_.elements[elements_[slot]];
    for (int i = 0; i < mesh::point_count(element.shape); ++i) {
      load[unknown_of_point_[element.points[i]]] += moments_[slot].load[i];
      for (int j = 0; j < mesh::point_count(element.shape); ++j) {
        triplets.emplace_back(unknown_of_point_[element.points[i]],
                              unknown_of_point_[element.points[j]], moments_[slot].gram(i, j));
      }
    }
  }
  Sparse gram(roughness.rows(), roughness.rows());
  gram.setFromTriplets(triplets.begin(), triplets.end());

  // Minus twice the log marginal likelihood of a weight 10^power. Only readings that far outnumber
  // the unknowns can overrule the stated noise.
  const bool trusts_noise = noise_ > 0 && count < 2 * static_cast<double>(load.size());
  sparse_ = count <= most_sparse_readings && count < 0.5 * static_cast<double>(load.size());
  auto& factors = equations_->factors;
  factors.analyzePattern(gram + roughness);
  const auto cost_of = [&](double power) {
    factors.factorize(gram + std::pow(10, power) * roughness);
    field_ = factors.solve(load);
    const double left = std::max(squares - load.dot(field_), 1e-13 * squares + 1e-200);
    scatter_ = std::sqrt(left / std::max(count - 1, 1.0));
    const double variance = square(trusts_noise ? noise_ : std::max(noise_, scatter_));
    return left / variance + count * std::log(variance) +
           factors.vectorD().array().abs().log().sum() -
           static_cast<double>(load.size()) * power * std::log(10.0);
  };
  const double best =
      weight ? std::log10(*weight)
             : std::min(likeliest_power(cost_of), kind_ == Kind::given ? -2 : infinity);
  cost_of(best);
  equations_->weight = std::pow(10, best);

  for (std::size_t slot = 0; slot < elements_.size(); ++slot) {
    const mesh::Element& element = mesh_.elements[elements_[slot]];
    Eigen::Matrix<double, 9, 1> values = Eigen::Matrix<double, 9, 1>::Zero();
    for (int i = 0; i < mesh::point_count(element.shape); ++i) {
      values[i] = field_[unknown_of_point_[element.points[i]]];
    }
    Moments& sums = moments_[slot];
    sums.squared_residuals += values.dot(sums.gram.lazyProduct(values) - 2 * sums.load);
  }
}

void SurfaceFit::find_unfollowed(const Samples& samples) {
  // Of the readings on an element, the field uses up about this many degrees of freedom.
  const int fitted = mesh_.dimension == 2 ? 2 : 4;
  std::vector<double> variances(elements_.size(), missing);
  std::vector<double> known;
  for (std::size_t slot = 0; slot < elements_.size(); ++slot) {
    if (const Moments& sums = moments_[slot]; sums.count >= enough_readings[mesh_.dimension - 2]) {
      variances[slot] = std::max(0.0, sums.squared_residuals) / (sums.count - fitted);
      known.push_back(variances[slot]);
    }
  }
  // A few elements with sharp detail must not set the noise of all.
  if (known.size() >= 10 && 1.1 * std::sqrt(median(known)) < scatter_) {
    scatter_ = std::sqrt(median(known));
  }
  const double usual = square(std::max(noise_, scatter_));
  unfollowed_.assign(elements_.size(), 0);
  for (std::size_t slot = 0; slot < elements_.size(); ++slot) {
    const double chance = 0.5 + 5 * std::sqrt(2.0 / std::max(moments_[slot].count - fitted, 1));
    if (variances[slot] > usual * (1 + chance)) {
      unfollowed_[slot] = std::sqrt(variances[slot] - usual);
    }
  }
  if (kind_ == Kind::flux && std::ranges::max(unfollowed_) > 0) {
    keep_heat(samples);
  }
}

void SurfaceFit::keep_heat(const Samples& samples) {
  std::vector<Vec3> points;
  std::vector<double> residuals;
  for (std::size_t s = 0; s < places_.size(); ++s) {
    if (const auto& [element, at, gap] = places_[s]; used_[s] != 0) {
      points.push_back(samples.points[s]);
      residuals.push_back(samples.values[s] - (*this)(element, at));
    }
  }
  const auto corners = [&](std::size_t slot) {
    const mesh::Element& element = mesh_.elements[elements_[slot]];
    return std::span(element.points).first(mesh::corner_count(element.shape));
  };
  std::set<int> sharp;
  for (std::size_t slot = 0; slot < elements_.size(); ++slot) {
    if (unfollowed_[slot] > 0) {
      sharp.insert(corners(slot).begin(), corners(slot).end());
    }
  }
  // The field is continuous, so it spills the heat of sharp detail into the next element too.
  parallel_for(std::ssize(elements_), [&](long slot) {
    if (!is_gap(slot) &&
        std::ranges::any_of(corners(slot), [&](int point) { return sharp.contains(point); })) {
      kept_heat_[slot] = project_cells(patches_[elements_[slot]], points, residuals);
    }
  });
}

std::vector<int> SurfaceFit::find_outliers(const Samples& samples) const {
  std::vector<double> residuals(places_.size(), missing);
  for (std::size_t s = 0; s < places_.size(); ++s) {
    if (places_[s].element >= 0) {
      residuals[s] = samples.values[s] - (*this)(places_[s].element, places_[s].at);
    }
  }
  // Exact data have no noise to go by, and nothing within 1% of their range is a dead pixel.
  const double range = field_.maxCoeff() - field_.minCoeff();
  const bool on_line = mesh_.dimension == 2;
  return find_dead(samples, residuals, std::max(noise_, 0.002 * range), on_line ? 6 : 12,
                   kind_ == Kind::temperature ? (on_line ? 20 : 80) : 0);
}

double SurfaceFit::operator()(int element, mesh::Local at) const {
  const mesh::Element& of = mesh_.elements[element];
  const mesh::PerNode shares = mesh::geometry_basis(of.shape)(at);
  const mesh::PerNode& kept = kept_heat_[slot_of_element_[element]];
  double value = mean_;
  for (int i = 0; i < mesh::point_count(of.shape); ++i) {
    value += shares[i] * (field_[unknown_of_point_[of.points[i]]] + kept[i]);
  }
  return value;
}

double SurfaceFit::span_on(int element) const {
  std::vector<double> values;
  for (const mesh::Local at : mesh::geometry_basis(patches_[element].shape()).nodes()) {
    values.push_back((*this)(element, at));
  }
  return std::ranges::max(values) - std::ranges::min(values);
}

Vec3 SurfaceFit::gradient(int element, mesh::Local at) const {
  const mesh::Element& of = mesh_.elements[element];
  mesh::PerNode values{};
  for (int i = 0; i < mesh::point_count(of.shape); ++i) {
    values[i] = field_[unknown_of_point_[of.points[i]]];
  }
  return mesh::surface_gradient(patches_[element], values, at);
}

double SurfaceFit::coverage() const {
  const auto area = [&](const std::vector<int>& elements) {
    double sum = 0;
    for (const int e : elements) {
      sum += patches_[e].area();
    }
    return sum;
  };
  return 1 - area(uncovered()) / area(elements_);
}

std::vector<int> SurfaceFit::uncovered() const {
  double total = 0;
  double count = 0;
  std::vector<const mesh::Patch*> read;
  std::vector<mesh::Box> boxes;
  for (std::size_t slot = 0; slot < elements_.size(); ++slot) {
    const mesh::Patch& patch = patches_[elements_[slot]];
    total += patch.area();
    count += moments_[slot].count;
    if (moments_[slot].count > 0) {
      read.push_back(&patch);
      const Vec3 half = patch.size() / 2 * Vec3{1, 1, 1};
      boxes.push_back({patch.centre() - half, patch.centre() + half});
    }
  }
  const mesh::BoxTree tree(boxes);
  const double spacing = std::pow(total / count, 1.0 / (mesh_.dimension - 1));
  std::vector<int> rest;
  for (std::size_t slot = 0; slot < elements_.size(); ++slot) {
    const Vec3& centre = patches_[elements_[slot]].centre();
    bool is_near = moments_[slot].count > 0;
    tree.search(
        centre,
        [&](const mesh::Box& box) {
          return !is_near && box.gap({centre, centre}) < 2 * spacing;
        },
        [&](int other) {
          is_near = distance(centre, read[other]->centre()) < read[other]->size() / 2 + 2 * spacing;
        });
    if (!is_near) {
      rest.push_back(elements_[slot]);
    }
  }
  return rest;
}

SurfaceFit::Covariance SurfaceFit::covariance_at(const std::vector<mesh::Location>& where,
                                                 Gaps treatment) const {
  Triplets triplets;
  for (std::size_t row = 0; row < where.size(); ++row) {
    const mesh::Element& element = mesh_.elements[where[row].element];
    const mesh::PerNode shares = mesh::geometry_basis(element.shape)(where[row].at);
    for (int i = 0; i < mesh::point_count(element.shape); ++i) {
      triplets.emplace_back(row, unknown_of_point_[element.points[i]], shares[i]);
    }
  }
  Sparse evaluation(std::ssize(where), field_.size());
  evaluation.setFromTriplets(triplets.begin(), triplets.end());
  std::vector<int> gaps;
  for (std::size_t slot = 0; slot < elements_.size(); ++slot) {
    if (treatment == Gaps::doubted && is_gap(slot)) {
      gaps.push_back(elements_[slot]);
    }
  }
  triplets = roughness_of(mesh_, patches_, gaps, unknown_of_point_);
  Sparse in_gaps(field_.size(), field_.size());
  in_gaps.setFromTriplets(triplets.begin(), triplets.end());
  in_gaps *= (square(gap_roughness) - 1) * equations_->weight;
  return FitCovariance(equations_->factors, evaluation, in_gaps);
}

}  // namespace wallflux::measure
