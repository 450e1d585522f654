#include "inverse/common/prior.hpp"

#include <cmath>

#include <functional>
#include <map>
#include <numeric>

#include "core/constants.hpp"
#include "core/parallel.hpp"
#include "inverse/common/marginal.hpp"

namespace wallflux::inverse {
namespace {

constexpr int amplitudes_per_decade = 10;
/// A signal of less than this share of the noise's variance cannot sway the choice.
constexpr double unfelt_variance = 0.01;
/// A choice by blocks goes by this many of the walls and of the data at most, and starts with this
/// many rounds. The data are taken in a few runs, since neighbouring rows tell of the same walls.
constexpr std::size_t most_weighed_blocks = 48;
constexpr Index most_weighed_rows = 1200;
constexpr Index runs_of_rows = 4;
constexpr int first_rounds = 2;
/// A wall that those data feel by less than this share of another is left out.
constexpr double faint_block = 0.03;
/// However alike most holes of a row are, one may differ. So each keeps this share of the variance
/// that they have in common for its own.
constexpr double least_own_share = 0.1;

std::vector<double> scanned_amplitudes(const PriorFamily& family) {
  const double ratio = family.greatest_amplitude / family.least_amplitude;
  const int steps = static_cast<int>(std::ceil(amplitudes_per_decade * std::log10(ratio)));
  std::vector<double> amplitudes;
  for (int step = 0; step <= steps; ++step) {
    amplitudes.push_back(family.least_amplitude * std::pow(ratio, 1.0 * step / std::max(steps, 1)));
  }
  return amplitudes;
}

/// J K J^T for a covariance K of each block.
Matrix signal_covariance(const Matrix& sensitivity, const PriorFamily& family,
                         const std::function<Matrix(const PriorFamily::Block&)>& covariance_of) {
  Matrix signal = Matrix::Zero(sensitivity.rows(), sensitivity.rows());
  for (const PriorFamily::Block& block : family.blocks) {
    const auto columns = sensitivity.middleCols(block.first, block.shapes.front().cols());
    const Matrix half = columns * covariance_of(block);
    signal.noalias() += half * columns.transpose();
  }
  return signal;
}

/// Orthonormal combinations of the data, outside which no member of the family can be felt.
Matrix felt_combinations(const Matrix& sensitivity, const PriorFamily& family) {
  const SymmetricEigen spectrum =
      symmetric_eigen(signal_covariance(sensitivity, family, [](const PriorFamily::Block& block) {
        return std::accumulate(block.shapes.begin() + 1, block.shapes.end(), block.shapes.front(),
                               [](const Matrix& a, const Matrix& b) -> Matrix { return a + b; });
      }));
  const double least =
      std::max(unfelt_variance / square(family.greatest_amplitude), 1e-15 * spectrum.values[0]);
  return spectrum.vectors.leftCols(std::max<Index>(1, (spectrum.values.array() > least).count()));
}

/// (shape, amplitude). With J K J^T = V diag(l) V^T, the log likelihood of y is
/// -sum(ln(1 + a^2 l) + (V^T y)^2 / (1 + a^2 l)) / 2, so amplitudes cost nothing to scan.
Matrix log_likelihoods(const Matrix& sensitivity, const Vector& data, const PriorFamily& family,
                       const std::vector<double>& amplitudes) {
  Matrix table(family.blocks.front().shapes.size(), amplitudes.size());
  parallel_for(table.rows(), [&](Index shape) {
    Matrix signal = signal_covariance(
        sensitivity, family, [&](const PriorFamily::Block& block) { return block.shapes[shape]; });
    const SymmetricEigen spectrum = symmetric_eigen(std::move(signal));
    const Vector rotated = spectrum.vectors.transpose() * data;
    for (Index a = 0; a < table.cols(); ++a) {
      const Eigen::ArrayXd variances =
          1 + amplitudes[a] * amplitudes[a] * spectrum.values.array().max(0.0);
      table(shape, a) = -(variances.log() + rotated.array().square() / variances).sum() / 2 -
                        family.freedom_cost * (1 - variances.inverse()).sum();
    }
  });
  return table;
}

/// Weighs the members by a table of their log likelihoods. The root is left empty.
PriorChoice weigh_members(Matrix table, const PriorFamily& family) {
  PriorChoice choice;
  choice.amplitudes = scanned_amplitudes(family);
  Index shape = 0;
  Index peak = 0;
  choice.evidence = table.maxCoeff(&shape, &peak);
  table.array() -= choice.evidence;
  choice.shape = static_cast<int>(shape);
  choice.amplitude = choice.amplitudes[peak];
  choice.log_likelihoods.assign(table.row(shape).begin(), table.row(shape).end());
  choice.at_least_amplitude = peak == 0;
  choice.at_greatest_amplitude = peak + 1 == table.cols();

  Matrix weights = table.array().exp();
  for (Index a = 0; a < table.cols() && choice.amplitudes[a] < family.usual_amplitude; ++a) {
    weights.col(a) *= square(choice.amplitudes[a] / family.usual_amplitude);
  }
  choice.shares =
      weights * Vector::Map(choice.amplitudes.data(), table.cols()).cwiseAbs2() / weights.sum();
  choice.shared_shares = Vector::Zero(table.rows());
  return choice;
}

Matrix chosen_covariance(const PriorFamily::Block& block, const PriorChoice& choice) {
  const Vector& shares = block.shared ? choice.shared_shares : choice.shares;
  Matrix covariance = shares[0] * block.shapes[0];
  for (Index k = 1; k < shares.size(); ++k) {
    covariance += shares[k] * block.shapes[k];
  }
  return covariance;
}

BlockRoot chosen_root(const PriorFamily& family, const PriorChoice& choice) {
  BlockRoot root{family.fixed};
  for (const PriorFamily::Block& block : family.blocks) {
    Matrix covariance = chosen_covariance(block, choice);
    auto diagonal = root.diagonal.segment(block.first, covariance.rows());
    covariance.diagonal() += diagonal.cwiseAbs2();
    covariance.diagonal().array() += 1e-13 * covariance.trace();  // Outweighs rounding.
    root.blocks.push_back({block.first, cholesky(std::move(covariance)).transpose()});
    diagonal = root.blocks.back().lower.diagonal();
  }
  return root;
}

/// One block's table. `signals` are its columns of R^-T J, which give the precision W and the
/// information s under a prior that holds its covariance K. Without K they are (I - W K)^-1 times
/// those.
Matrix block_likelihoods(const Matrix& signals, const Vector& whitened, PriorFamily::Block block,
                         const Matrix& covariance, const PriorFamily& family) {
  const Index size = signals.cols();
  const Matrix precision = inner_products(signals);
  const Lu without(Matrix::Identity(size, size) - precision * covariance);
  const SymmetricEigen parts = symmetric_eigen(without.solve(precision));
  const double least =
      std::max(unfelt_variance / square(family.greatest_amplitude), 1e-12 * parts.values[0]);
  const Index felt = (parts.values.array() > least).count();
  const Vector roots = parts.values.head(felt).cwiseSqrt();
  const Matrix directions = parts.vectors.leftCols(felt).transpose();
  const Vector information = directions * without.solve(signals.transpose() * whitened);
  block.first = 0;
  return log_likelihoods(roots.asDiagonal() * directions, information.cwiseQuotient(roots),
                         {.blocks = {std::move(block)}, .freedom_cost = family.freedom_cost},
                         scanned_amplitudes(family));
}

/// The sum of the tables of the shared blocks, or of the others. It is empty if there are none.
Matrix summed_likelihoods(const Matrix& sensitivity, const Marginal& marginal,
                          const Vector& whitened, const PriorFamily& family,
                          const PriorChoice& last, bool shared) {
  std::multimap<double, const PriorFamily::Block*, std::greater<>> by_strength;
  for (const PriorFamily::Block& block : family.blocks) {
    if (block.shared == shared) {
      by_strength.emplace(sensitivity.middleCols(block.first, block.shapes[0].cols()).norm(),
                          &block);
    }
  }
  std::vector<const PriorFamily::Block*> weighed;
  std::vector<Index> columns;
  std::vector<Index> starts;
  for (const auto& [strength, block] : by_strength) {
    if (weighed.size() < most_weighed_blocks &&
        strength >= faint_block * by_strength.begin()->first) {
      weighed.push_back(block);
      starts.push_back(std::ssize(columns));
      append_range(columns, block->first, block->shapes[0].cols());
    }
  }
  const Matrix signals = marginal.whiten(sensitivity(Eigen::all, columns));
  std::vector<Matrix> tables(weighed.size());
  parallel_for(std::ssize(weighed), [&](long b) {
    const PriorFamily::Block& block = *weighed[b];
    tables[b] = block_likelihoods(signals.middleCols(starts[b], block.shapes[0].cols()), whitened,
                                  block, chosen_covariance(block, last), family);
  });
  for (std::size_t b = 1; b < tables.size(); ++b) {
    tables[0] += tables[b];
  }
  return tables.empty() ? Matrix() : tables[0];
}

PriorChoice choose_by_blocks(const Matrix& sensitivity, const Vector& data,
                             const PriorFamily& family, PriorChoice last) {
  const int rounds = last.shares.size() > 0 ? 1 : first_rounds;
  if (last.shares.size() == 0) {
    const Index shapes = std::ssize(family.blocks.front().shapes);
    last.shares = last.shared_shares = Vector::Constant(shapes, 0.5 / static_cast<double>(shapes));
  }
  for (int round = 0; round < rounds; ++round) {
    const Marginal marginal(sensitivity, chosen_root(family, last));
    const Vector whitened = marginal.whiten(data);
    PriorChoice own = weigh_members(
        summed_likelihoods(sensitivity, marginal, whitened, family, last, false), family);
    if (Matrix table = summed_likelihoods(sensitivity, marginal, whitened, family, last, true);
        table.size() > 0) {
      const PriorChoice common = weigh_members(std::move(table), family);
      const Vector shares = own.shares + least_own_share * common.shares;
      own = common.amplitude > own.amplitude ? common : own;  // The greater is reported.
      own.shares = shares;
      own.shared_shares = common.shares;
    }
    last = std::move(own);
    last.evidence = marginal.evidence(data);
  }
  last.root = chosen_root(family, last);
  return last;
}

}  // namespace

std::vector<Index> weighed_rows(const PriorFamily& family, Index count) {
  if (!family.by_blocks || family.blocks.empty()) {
    return index_range(0, count);
  }
  std::vector<Index> rows;
  for (Index run = 0; run < runs_of_rows; ++run) {
    const Index first = count * run / runs_of_rows;
    const Index all = count * (run + 1) / runs_of_rows - first;
    const Index taken = std::min(all, most_weighed_rows / runs_of_rows);
    append_range(rows, first + (all - taken) / 2, taken);
  }
  return rows;
}

PriorChoice choose_prior(const Matrix& sensitivity, const Vector& data, const PriorFamily& family,
                         const PriorChoice& earlier) {
  if (family.by_blocks && !family.blocks.empty()) {
    const std::vector<Index> rows = weighed_rows(family, data.size());
    return choose_by_blocks(sensitivity(rows, Eigen::all), data(rows), family, earlier);
  }
  const Marginal of_fixed(sensitivity, {family.fixed});
  if (family.blocks.empty()) {
    return {.root = {family.fixed}, .evidence = of_fixed.evidence(data)};
  }
  const PriorFamily::Block& last = family.blocks.back();
  const Matrix signals =
      of_fixed.whiten(sensitivity.leftCols(last.first + last.shapes.front().cols()));
  const Matrix felt = felt_combinations(signals, family);
  const Vector felt_data = felt.transpose() * of_fixed.whiten(data);
  PriorChoice choice = weigh_members(
      log_likelihoods(felt.transpose() * signals, felt_data, family, scanned_amplitudes(family)),
      family);
  choice.evidence += of_fixed.evidence(data) + felt_data.squaredNorm() / 2;
  choice.root = chosen_root(family, choice);
  return choice;
}

}  // namespace wallflux::inverse
