#include "inverse/volume/face_sampler.hpp"

#include <algorithm>

namespace wallflux::inverse {

FaceSampler::FaceSampler(const bem::Boundary& boundary, Index solid_nodes)
    : count_(boundary.basis(0).size()), solid_nodes_(solid_nodes) {
  block_.setZero();
  const mesh::Basis& basis = mesh::geometry_basis(boundary.mesh().elements[0].shape);
  for (int node = 0; node < count_; ++node) {
    const mesh::PerNode shapes = basis(boundary.basis(0).nodes()[node]);
    std::copy_n(shapes.begin(), count_, block_.row(node).begin());
  }
  for (const mesh::Element& face : boundary.mesh().elements) {
    std::copy_n(face.points.begin(), count_, points_.emplace_back().begin());
  }
}

Matrix FaceSampler::sample(const Matrix& fields) const {
  Matrix result(count_ * std::ssize(points_), fields.cols());
#pragma omp parallel for if (fields.cols() > 1 && result.size() > 50000)
  for (Index j = 0; j < fields.cols(); ++j) {
    const double* field = fields.col(j).data();
    double* out = result.col(j).data();
    for (const std::array<int, most>& points : points_) {
      Values sum = Values::Zero();
      for (int i = 0; i < most; ++i) {
        sum += field[points[i]] * block_.col(i);
      }
      for (int node = 0; node < count_; ++node) {
        *out++ = sum[node];
      }
    }
  }
  return result;
}

Matrix FaceSampler::spread(const Vector& weights, const Matrix& values) const {
  const Eigen::Matrix<double, most, most> by_node = block_.transpose();
  Matrix result(solid_nodes_, values.cols());
#pragma omp parallel for if (values.cols() > 1 && values.size() > 50000)
  for (Index j = 0; j < values.cols(); ++j) {
    double* field = result.col(j).setZero().data();
    for (Index first = 0; const std::array<int, most>& points : points_) {
      Values sum = Values::Zero();
      for (int node = 0; node < count_; ++node) {
        sum += weights[first + node] * values(first + node, j) * by_node.col(node);
      }
      for (int i = 0; i < most; ++i) {
        field[points[i]] += sum[i];
      }
      first += count_;
    }
  }
  return result;
}

void FaceSampler::for_each_product(const Vector& weights,
                                   const std::function<void(int, int, double)>& add) const {
  for (Index first = 0; const std::array<int, most>& points : points_) {
    Values own = Values::Zero();
    own.head(count_) = weights.segment(first, count_);
    first += count_;
    if (!own.isZero(0)) {
      const Eigen::Matrix<double, most, most> product =
          block_.transpose().lazyProduct(own.asDiagonal() * block_);
      for (int k = 0; k < count_ * count_; ++k) {
        add(points[k / count_], points[k % count_], product(k / count_, k % count_));
      }
    }
  }
}

}  // namespace wallflux::inverse
