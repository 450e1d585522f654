#include "fem/sparse.hpp"

#include <cholmod.h>
#include <omp.h>

#include <algorithm>
#include <array>
#include <list>
#include <mutex>
#include <stdexcept>

#include "core/parallel.hpp"
#include "core/sweeps.hpp"
#include "core/threads.hpp"

namespace wallflux::fem {
namespace {

/// Fewer right-hand sides are left to CHOLMOD.
constexpr Index least_side_by_side = 4;

/// Several columns at once, so that the matrix is read from memory less often.
template <int width>
void multiply(const Sparse& a, const double* x, double* y) {
  const Index rows = a.rows();
  for (Index row = 0; row < rows; ++row) {
    std::array<double, width> sums{};
    for (int k = a.starts[row]; k < a.starts[row + 1]; ++k) {
#pragma GCC unroll 8
      for (int j = 0; j < width; ++j) {
        sums[j] += a.values[k] * x[j * a.columns + a.indices[k]];
      }
    }
    for (int j = 0; j < width; ++j) {
      y[j * rows + row] = sums[j];
    }
  }
}

/// CHOLMOD takes pointers to mutable data, but only reads a matrix.
cholmod_sparse view(const Sparse& a) {
  cholmod_sparse view{};
  view.nrow = view.ncol = a.rows();
  view.nzmax = a.values.size();
  view.p = const_cast<int*>(a.starts.data());
  view.i = const_cast<int*>(a.indices.data());
  view.x = const_cast<double*>(a.values.data());
  view.stype = 1;
  view.itype = CHOLMOD_INT;
  view.xtype = CHOLMOD_REAL;
  view.dtype = CHOLMOD_DOUBLE;
  view.sorted = view.packed = 1;
  return view;
}

/// CHOLMOD's settings and scratch arrays, which threads cannot share.
struct Workspace {
  Workspace() {
    cholmod_start(&common);
    common.print = 0;
    common.final_ll = 1;
  }
  ~Workspace() {
    for (cholmod_dense*& array : arrays) {
      cholmod_free_dense(&array, &common);
    }
    cholmod_finish(&common);
  }
  Workspace(const Workspace&) = delete;
  Workspace& operator=(const Workspace&) = delete;

  void check() const {
    if (common.status == CHOLMOD_NOT_POSDEF) {
      throw std::domain_error("the conduction matrix is not positive definite");
    }
    if (common.status < CHOLMOD_OK) {
      throw std::bad_alloc();
    }
  }

  void solve(cholmod_factor* factor, Eigen::Ref<Matrix> columns) {
    cholmod_dense b{};
    b.nrow = b.d = columns.rows();
    b.ncol = columns.cols();
    b.nzmax = columns.size();
    b.x = columns.data();
    b.xtype = CHOLMOD_REAL;
    b.dtype = CHOLMOD_DOUBLE;
    auto& [x, y, e] = arrays;
    cholmod_solve2(CHOLMOD_A, factor, &b, nullptr, &x, nullptr, &y, &e, &common);
    check();
    columns = Matrix::Map(static_cast<const double*>(x->x), columns.rows(), columns.cols());
  }

  cholmod_common common{};
  std::array<cholmod_dense*, 3> arrays{};
};

}  // namespace

Sparse::Sparse(Index row_count, Index column_count, const std::vector<Entry>& entries)
    : columns(column_count) {
  std::vector<std::vector<std::pair<int, double>>> by_row(row_count);
  for (const Entry& entry : entries) {
    by_row[entry.row].emplace_back(entry.column, entry.value);
  }
  for (auto& row : by_row) {
    std::ranges::sort(row);
    for (const auto& [column, value] : row) {
      if (std::ssize(indices) == starts.back() || indices.back() != column) {
        indices.push_back(column);
        values.push_back(0);
      }
      values.back() += value;
    }
    starts.push_back(static_cast<int>(indices.size()));
  }
}

Vector Sparse::times(const Vector& x) const {
  Vector y(rows());
  multiply<1>(*this, x.data(), y.data());
  return y;
}

Matrix Sparse::times_each(const Matrix& x) const {
  constexpr int width = 6;
  Matrix y(rows(), x.cols());
  const Index groups = x.cols() / width;
#pragma omp parallel for if (groups > 1 && values.size() > 50000)
  for (Index group = 0; group < groups; ++group) {
    multiply<width>(*this, x.col(group * width).data(), y.col(group * width).data());
  }
  for (Index j = groups * width; j < x.cols(); ++j) {
    multiply<1>(*this, x.col(j).data(), y.col(j).data());
  }
  return y;
}

Vector Sparse::transposed_times(const Vector& x) const {
  Vector y = Vector::Zero(columns);
  for (Index row = 0; row < rows(); ++row) {
    for (int k = starts[row]; k < starts[row + 1]; ++k) {
      y[indices[k]] += values[k] * x[row];
    }
  }
  return y;
}

double& Sparse::at(int row, int column) {
  const auto first = indices.begin();
  return values[std::lower_bound(first + starts[row], first + starts[row + 1], column) - first];
}

void Sparse::add(const Sparse& other, double factor) {
  for (Index row = 0; row < rows(); ++row) {
    for (int k = other.starts[row], own = starts[row]; k < other.starts[row + 1]; ++k) {
      while (indices[own] != other.indices[k]) {
        ++own;
      }
      values[own] += factor * other.values[k];
    }
  }
}

struct SparseCholesky::State : Workspace {
  State() = default;
  ~State() { cholmod_free_factor(&factor, &common); }
  State(const State&) = delete;
  State& operator=(const State&) = delete;

  /// Any number of threads may call this at once.
  void solve_alone(Eigen::Ref<Matrix> columns) {
    std::list<Workspace> own;
    if (const std::scoped_lock turn(lending); !idle.empty()) {
      own.splice(own.end(), idle, idle.begin());
    }
    (own.empty() ? own.emplace_back() : own.back()).solve(factor, columns);
    const std::scoped_lock turn(lending);
    idle.splice(idle.end(), own);
  }

  cholmod_factor* factor = nullptr;
  double size = 0;
  std::vector<int> turns;  ///< When each unknown is eliminated.
  std::mutex lending;
  std::list<Workspace> idle;
};

SparseCholesky::SparseCholesky(const Sparse& pattern, std::vector<int> order)
    : state_(std::make_unique<State>()) {
  // A factor serves hundreds of solves, so it pays to try nested dissection as well.
  cholmod_common& common = state_->common;
  common.nmethods = order.empty() ? 2 : 1;
  common.method[0].ordering = order.empty() ? CHOLMOD_AMD : CHOLMOD_GIVEN;
  common.method[1].ordering = CHOLMOD_METIS;
  cholmod_sparse a = view(pattern);
  state_->factor =
      cholmod_analyze_p(&a, order.empty() ? nullptr : order.data(), nullptr, 0, &common);
  state_->check();
  state_->size = common.lnz;
}

SparseCholesky::SparseCholesky(const SparseCholesky& other) : state_(std::make_unique<State>()) {
  state_->factor = cholmod_copy_factor(other.state_->factor, &state_->common);
  state_->check();
  state_->size = other.size();
}

SparseCholesky::~SparseCholesky() = default;

void SparseCholesky::factorise(const Sparse& matrix) {
  cholmod_sparse a = view(matrix);
  // CHOLMOD starts four threads whatever OpenMP is told, which slows all but large factorisations.
  const OneThread alone(size() < 1e7 || omp_get_max_threads() < 4);
  cholmod_factorize(&a, state_->factor, &state_->common);
  state_->check();
  state_->turns.resize(matrix.rows());
  for (int turn = 0; const int unknown : order()) {
    state_->turns[unknown] = turn++;
  }
}

void SparseCholesky::solve(Eigen::Ref<Matrix> columns) {
  const cholmod_factor& factor = *state_->factor;
  if (columns.cols() < least_side_by_side || factor.is_super == 0) {
    const OneThread alone;  // OpenBLAS would wake its threads for every supernode.
    state_->solve_alone(columns);
    return;
  }
  const auto numbers = [](void* array) { return static_cast<const int*>(array); };
  const Supernodes lower{{numbers(factor.super), factor.nsuper + 1},
                         numbers(factor.pi),
                         numbers(factor.px),
                         numbers(factor.s),
                         static_cast<const double*>(factor.x)};
  const Index size = columns.rows();
  const Index batches = (columns.cols() + sweep_width - 1) / sweep_width;
  parallel_for(batches, [&](Index batch) {
    const Index first = columns.cols() * batch / batches;
    const Index count = columns.cols() * (batch + 1) / batches - first;
    SideBySide x(size, sweep_width);
    for (Index row = 0; row < size; ++row) {
      auto own = x.row(state_->turns[row]);
      own.setZero();
      own.head(count) = columns.row(row).segment(first, count);
    }
    sweep_forward(lower, x);
    sweep_back(lower, x);
    for (Index row = 0; row < size; ++row) {
      columns.row(row).segment(first, count) = x.row(state_->turns[row]).head(count);
    }
  });
}

std::vector<int> SparseCholesky::order() const {
  const int* first = static_cast<const int*>(state_->factor->Perm);
  return {first, first + state_->factor->n};
}

double SparseCholesky::size() const { return state_->size; }

}  // namespace wallflux::fem
