#include "bem/hierarchical/hmat_library.hpp"

#include <numeric>
#include <stdexcept>

namespace wallflux::bem {
namespace {

constexpr int leaf_size = 160;
/// Two clusters interact through a low rank if the smaller is at most this many gaps across. The
/// gaps are between whole elements, so nearly any gap serves.
constexpr double admissibility = 50;

hmat_matrix_t* create_matrix(const Clusters& rows, const Clusters& columns) {
  hmat_admissibility_t* rule = hmat_create_admissibility_standard(admissibility);
  hmat_matrix_t* matrix =
      hmat().create_empty_hmatrix_admissibility(rows.tree(), columns.tree(), 0, rule);
  hmat_delete_admissibility(rule);
  return matrix;
}

hmat_info_t info_of(hmat_matrix_t* matrix) {
  hmat_info_t info{};
  require_success(hmat().get_info(matrix, &info));
  return info;
}

}  // namespace

const hmat_interface_t& hmat() {
  static const hmat_interface_t library = [] {
    hmat_settings_t settings{};
    hmat_get_parameters(&settings);
    settings.maxLeafSize = leaf_size;
    settings.compressionMinLeafSize = 0;  // Below it, blocks would take a full SVD.
    hmat_set_parameters(&settings);
    hmat_interface_t made{};
    hmat_init_default_interface(&made, HMAT_SIMPLE_PRECISION);
    require_success(made.init());
    return made;
  }();
  return library;
}

void require_success(int status) {
  if (status != 0) {
    throw std::runtime_error("hmat-oss failed: the matrix is singular, or memory ran out");
  }
}

Clusters::Clusters(const std::vector<Vec3>& corners) : tree_(nullptr, hmat_delete_cluster_tree) {
  hmat();
  std::vector<double> coordinates;
  for (const Vec3& corner : corners) {
    coordinates.insert(coordinates.end(), {corner.x, corner.y, corner.z});
  }
  std::vector<unsigned> spans(corners.size());
  std::iota(spans.begin(), spans.end(), 0U);
  std::vector<unsigned> ends(corners.size() / 2);
  for (unsigned i = 0; i < ends.size(); ++i) {
    ends[i] = 2 * (i + 1);
  }
  hmat_clustering_algorithm_t* halving = hmat_create_clustering_hybrid();
  hmat_cluster_tree_builder_t* builder = hmat_create_cluster_tree_builder(halving);
  hmat_cluster_tree_create_context_t context{3,
                                             static_cast<unsigned>(spans.size()),
                                             coordinates.data(),
                                             static_cast<unsigned>(ends.size()),
                                             ends.data(),
                                             spans.data(),
                                             nullptr,
                                             builder};
  tree_.reset(hmat_create_cluster_tree_generic(&context));
  hmat_delete_cluster_tree_builder(builder);
  hmat_delete_clustering(halving);
  const int* indices = hmat_cluster_get_indices(tree());
  order_.assign(indices, indices + ends.size());
}

Block::Block(hmat_matrix_t* handle, int (*release)(hmat_matrix_t*)) : handle_(handle, release) {
  require_success(handle == nullptr ? 1 : 0);
}

Block::Block(const Clusters& rows, const Clusters& columns, double tolerance)
    : Block(create_matrix(rows, columns), hmat().destroy) {
  hmat().set_low_rank_epsilon(handle(), tolerance);
}

double Block::area() const { return static_cast<double>(info_of(handle()).uncompressed_size); }

bool Block::has_quarters() const {
  const hmat_cluster_tree_t* rows = nullptr;
  const hmat_cluster_tree_t* columns = nullptr;
  require_success(hmat().get_cluster_trees(handle(), &rows, &columns));
  return info_of(handle()).nr_block_clusters > 1 && hmat_tree_nodes_count(rows) > 1 &&
         hmat_tree_nodes_count(columns) > 1;
}

Block Block::child(int row, int column) const {
  return {hmat().get_child(handle(), row, column), hmat().destroy_child};
}

double Block::stored_entries() const {
  return static_cast<double>(info_of(handle()).compressed_size);
}

void Block::add_product(float factor, bool transposed, const Stored& x, Stored& sum) const {
  const float one = 1;
  require_success(hmat().gemm_dense(transposed ? 'T' : 'N', 'N', 'L', &factor, handle(),
                                    const_cast<float*>(x.data()), &one, sum.data(),
                                    static_cast<int>(x.cols())));
}

void Block::subtract_product(const Block& a, const Block& b) const {
  const float minus_one = -1;
  const float one = 1;
  require_success(hmat().gemm('N', 'N', &minus_one, a.handle(), b.handle(), &one, handle()));
}

void Block::factorise() const {
  hmat_factorization_context_t context{};
  hmat_factorization_context_init(&context);
  context.progress = nullptr;
  require_success(hmat().factorize_generic(handle(), &context));
}

void Block::solve_left(Half half, Stored& b) const {
  float one = 1;
  const bool lower = half == Half::lower;
  require_success(hmat().trsm('L', lower ? 'L' : 'U', 'N', lower ? 'U' : 'N',
                              static_cast<int>(b.rows()), static_cast<int>(b.cols()), &one,
                              handle(), 0, b.data()));
}

void Block::solve_lower_left(const Block& b) const {
  float one = 1;
  require_success(hmat().trsm('L', 'L', 'N', 'U', 0, 0, &one, handle(), 1, b.handle()));
}

void Block::solve_upper_right(const Block& b) const {
  float one = 1;
  require_success(hmat().trsm('R', 'U', 'N', 'N', 0, 0, &one, handle(), 1, b.handle()));
}

}  // namespace wallflux::bem
