#include "bem/hierarchical/compressed_matrix.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <atomic>
#include <numeric>
#include <optional>

#include "bem/hierarchical/tolerance.hpp"
#include "bem/system.hpp"
#include "core/parallel.hpp"
#include "core/progress.hpp"
#include "mesh/search/box_tree.hpp"

namespace wallflux::bem {
namespace {

/// An entry costs about ten times less in a whole block than in a lone row or column, so blocks up
/// to this harmonic size are integrated whole.
constexpr double whole_block = 120;
constexpr double smallest_task = 1e6;  // Entries of a block that is shared out further.
constexpr int checked_rows = 96;
constexpr double usual_tolerance = 3e-5;  // Of each block, in the Frobenius norm.

struct Assembly {
  const LayerEntries* entries = nullptr;  ///< None fills every block with ones.
  std::atomic<bool> failed = false;       ///< No exception may pass through the library.
};

/// Serves the rows and columns that the library asks of one block.
struct BlockSource {
  Assembly& assembly;
  std::span<const int> rows;
  std::span<const int> columns;
  std::optional<Influence> influence;
  Matrix whole;

  void fill(int row, int row_count, int column, int column_count, double* block) {
    if (assembly.entries == nullptr) {
      std::fill_n(block, long{row_count} * column_count, 1.0);
      return;
    }
    const LayerEntries& entries = *assembly.entries;
    const auto height = static_cast<double>(rows.size());
    const auto width = static_cast<double>(columns.size());
    if (whole.size() == 0 && height * width < whole_block * (height + width)) {
      whole.resize(std::ssize(rows), std::ssize(columns));
      entries.fill(rows, columns, whole.data());
    }
    if (whole.size() > 0) {
      Matrix::Map(block, row_count, column_count) =
          whole.block(row, column, row_count, column_count);
    } else if (row_count < std::ssize(rows)) {
      entries.fill(rows.subspan(row, row_count), columns.subspan(column, column_count), block);
    } else {
      if (!influence) {
        influence.emplace(entries.influence_on(rows));
      }
      entries.fill(*influence, rows, columns.subspan(column, column_count), block);
    }
  }
};

void prepare_block(int row, int row_count, int column, int column_count, int* row_order, int*,
                   int* column_order, int*, void* context, hmat_block_info_t* info) {
  Assembly& assembly = *static_cast<Assembly*>(context);
  info->user_data = new BlockSource{assembly, std::span(row_order + row, row_count),
                                    std::span(column_order + column, column_count)};
  info->release_user_data = [](void* source) { delete static_cast<BlockSource*>(source); };
}

void compute_block(void* context, int row, int row_count, int column, int column_count,
                   void* block) {
  BlockSource& source = *static_cast<BlockSource*>(context);
  try {
    source.fill(row, row_count, column, column_count, static_cast<double*>(block));
  } catch (const std::exception&) {
    source.assembly.failed = true;
  }
}

void assemble(const Block& block, const LayerEntries* entries, double tolerance) {
  Assembly assembly{entries};
  hmat_assemble_context_t context{};
  hmat_assemble_context_init(&context);
  context.prepare = prepare_block;
  context.block_compute = compute_block;
  context.user_context = &assembly;
  context.progress = nullptr;
  context.compression = entries != nullptr ? hmat_create_compression_aca_plus(tolerance)
                                           : hmat_create_compression_aca_partial(tolerance);
  const int status = hmat().assemble_generic(block.handle(), &context);
  hmat_delete_compression(context.compression);
  require_success(assembly.failed ? 1 : status);
}

/// Divides a block into pieces that threads can assemble apart.
void share_out(const Block& block, int depth, std::vector<Block>& pieces) {
  for (int i = 0; i < 4; ++i) {
    Block child = block.child(i / 2, i % 2);
    if (depth > 1 && child.area() >= smallest_task && child.has_quarters()) {
      share_out(child, depth - 1, pieces);
    } else {
      pieces.push_back(std::move(child));
    }
  }
}

void collect_diagonal(const Block& block, std::vector<Block>& leaves) {
  for (int i = 0; i < 2; ++i) {
    if (Block child = block.child(i, i); !child.has_quarters()) {
      leaves.push_back(std::move(child));
    } else {
      collect_diagonal(child, leaves);
    }
  }
}

}  // namespace

CompressedMatrix::CompressedMatrix(const Clusters& rows, const Clusters& columns,
                                   const LayerEntries& entries, double tolerance)
    : rows_(rows), columns_(columns), tolerance_(tolerance), root_(rows, columns, tolerance) {
  // The library works on one thread, but on separate blocks it can work several times over. It
  // must first have marked every block as assembled, which is quick with a loose tolerance.
  assemble(root_, nullptr, 10);
  if (!root_.has_quarters()) {
    assemble(root_, &entries, tolerance);
    return;
  }
  std::vector<Block> pieces;
  share_out(root_, 5, pieces);
  Progress progress("assembly", std::ssize(pieces));
  parallel_for(std::ssize(pieces), [&](long i) {
    assemble(pieces[i], &entries, tolerance);
    progress.advance();
  });
}

void CompressedMatrix::renew_diagonal(const LayerEntries& entries) {
  if (!root_.has_quarters()) {
    assemble(root_, &entries, tolerance_);
    return;
  }
  std::vector<Block> leaves;
  collect_diagonal(root_, leaves);
  parallel_for(std::ssize(leaves), [&](long i) { assemble(leaves[i], &entries, tolerance_); });
}

Matrix CompressedMatrix::times(const Matrix& x, bool transposed) const {
  return map_columns(
      x, transposed ? rows_ : columns_, transposed ? columns_ : rows_, [&](const Stored& part) {
        Stored product = Stored::Zero(transposed ? columns_.size() : rows_.size(), part.cols());
        root_.add_product(1, transposed, part, product);
        return product;
      });
}

double CompressedMatrix::error_against(const LayerEntries& entries) const {
  const int count = std::min(checked_rows, rows_.size());
  std::vector<int> rows(count);
  Matrix picks = Matrix::Zero(rows_.size(), count);
  for (int i = 0; i < count; ++i) {
    rows[i] = rows_.order()[(2L * i + 1) * rows_.size() / (2L * count)];
    picks(rows[i], i) = 1;
  }
  std::vector<int> columns(columns_.size());
  std::iota(columns.begin(), columns.end(), 0);
  Matrix exact(count, columns_.size());
  Matrix errors(count, columns_.size());
  parallel_for(2, [&](int half) {
    const int first = count * half / 2;
    Matrix own(count * (half + 1) / 2 - first, exact.cols());
    entries.fill(std::span(rows).subspan(first, own.rows()), columns, own.data());
    exact.middleRows(first, own.rows()) = own;
    errors.middleRows(first, own.rows()) =
        times(picks.middleCols(first, own.rows()), true).transpose() - own;
  });
  // A row may vanish, as that of D does in the plane of a flat face.
  const Vector sizes = exact.rowwise().lpNorm<1>();
  return (errors.rowwise().lpNorm<1>().array() / sizes.array().max(0.1 * sizes.mean()))
      .maxCoeff<Eigen::PropagateNaN>();
}

double compressed_bytes(double rows, double columns) {
  // Each level of the tree adds about as many entries to a row. Fitted to perforated plates.
  const double size = std::sqrt(rows * columns);
  return sizeof(float) * size * std::min(size, 450 * std::log2(1 + size / 400));
}

Clusters clusters_of(const Boundary& boundary, const std::vector<int>& nodes) {
  std::vector<Vec3> corners;
  for (const int node : nodes) {
    const mesh::Element& element = boundary.mesh().elements[boundary.nodes()[node].element];
    mesh::Box box;
    for (int i = 0; i < point_count(element.shape); ++i) {
      box.add(boundary.mesh().points[element.points[i]]);
    }
    corners.insert(corners.end(), {box.low, box.high});
  }
  return Clusters(corners);
}

std::map<int, std::vector<int>> nodes_by_body(const Boundary& boundary) {
  std::map<int, std::vector<int>> nodes;
  for (int node = 0; node < boundary.size(); ++node) {
    nodes[boundary.body_of(node)].push_back(node);
  }
  return nodes;
}

void compress_until_accurate(const std::function<double(double tolerance)>& compress) {
  double error = 0;
  for (const double tolerance : {usual_tolerance, usual_tolerance / 15}) {
    error = compress(tolerance);
    if (error <= compression_tolerance) {
      return;
    }
  }
  throw std::runtime_error(
      fmt::format("the compressed matrices are wrong by {:.2g}, even at the finest tolerance; "
                  "lower mesh.refinement until full matrices serve",
                  error));
}

Matrix map_columns(const Matrix& x, const Clusters& from, const Clusters& to,
                   const std::function<Stored(Stored)>& map) {
  constexpr Index width = columns_at_once;
  Matrix result(to.order().size(), x.cols());
  parallel_for((x.cols() + width - 1) / width, [&](long batch) {
    const auto columns = Eigen::seqN(batch * width, std::min(width, x.cols() - batch * width));
    result(to.order(), columns) = map(x(from.order(), columns).cast<float>()).cast<double>();
  });
  return result;
}

}  // namespace wallflux::bem
