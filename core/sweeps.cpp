#include "core/sweeps.hpp"

// Highway compiles this file once for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/sweeps.cpp"
#include <hwy/foreach_target.h>
// This must follow foreach_target.h.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace wallflux::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using Tag = hn::CappedTag<double, 8>;

/// Up to four neighbouring columns of a supernode, from their diagonal down.
struct Panel {
  const double* values;
  const int* rows;
  long count;   ///< Of rows.
  long stride;  ///< From one column to the next.

  double at(long row, int column) const { return values[column * stride + row]; }
  double* row_of(double* x, long row) const { return x + long{sweep_width} * rows[row]; }
};

/// x_row -= L(row, column) x_column, or with `back` the reverse, within the panel's own triangle.
HWY_INLINE void solve_triangle(const Panel& panel, int columns, bool back, double* x) {
  const Tag tag;
  for (int step = 0; step < columns; ++step) {
    const int j = back ? columns - 1 - step : step;
    const auto inverse = hn::Set(tag, 1 / panel.at(j, j));
    for (std::size_t k = 0; k < sweep_width; k += hn::Lanes(tag)) {
      auto sum = hn::LoadU(tag, panel.row_of(x, j) + k);
      for (int i = back ? j + 1 : 0; i < (back ? columns : j); ++i) {
        sum = hn::NegMulAdd(hn::Set(tag, back ? panel.at(i, j) : panel.at(j, i)),
                            hn::LoadU(tag, panel.row_of(x, i) + k), sum);
      }
      hn::StoreU(hn::Mul(sum, inverse), tag, panel.row_of(x, j) + k);
    }
  }
}

/// The same between the panel's own rows, which stay in registers, and those below them.
template <int columns, bool back>
HWY_INLINE void pass_rest(const Panel panel, double* x) {
  const Tag tag;
  const std::size_t lanes = hn::Lanes(tag);
  for (std::size_t k = 0; k < sweep_width; k += 2 * lanes) {
    std::array<hn::Vec<Tag>, std::size_t{2} * columns> own;
    HWY_UNROLL(8)
    for (int j = 0; j < 2 * columns; ++j) {
      own[j] = hn::LoadU(tag, panel.row_of(x, j / 2) + k + j % 2 * lanes);
    }
    for (long i = columns; i < panel.count; ++i) {
      double* row = panel.row_of(x, i) + k;
      std::array other{hn::LoadU(tag, row), hn::LoadU(tag, row + lanes)};
      HWY_UNROLL(8)
      for (int j = 0; j < 2 * columns; ++j) {
        const auto entry = hn::Set(tag, panel.at(i, j / 2));
        if constexpr (back) {
          own[j] = hn::NegMulAdd(entry, other[j % 2], own[j]);
        } else {
          other[j % 2] = hn::NegMulAdd(entry, own[j], other[j % 2]);
        }
      }
      if constexpr (!back) {
        hn::StoreU(other[0], tag, row);
        hn::StoreU(other[1], tag, row + lanes);
      }
    }
    HWY_UNROLL(8)
    for (int j = 0; j < (back ? 2 * columns : 0); ++j) {
      hn::StoreU(own[j], tag, panel.row_of(x, j / 2) + k + j % 2 * lanes);
    }
  }
}

template <int columns, bool back>
void pass_panel(const Supernodes& lower, std::size_t supernode, long first, double* x) {
  const long rows = lower.row_starts[supernode + 1] - lower.row_starts[supernode];
  const Panel panel{lower.values + lower.value_starts[supernode] + first * rows + first,
                    lower.rows + lower.row_starts[supernode] + first, rows - first, rows};
  if constexpr (back) {
    pass_rest<columns, true>(panel, x);
  }
  solve_triangle(panel, columns, back, x);
  if constexpr (!back) {
    pass_rest<columns, false>(panel, x);
  }
}

void forward(const Supernodes& lower, double* x) {
  for (std::size_t s = 0; s + 1 < lower.first_columns.size(); ++s) {
    const long columns = lower.first_columns[s + 1] - lower.first_columns[s];
    long first = 0;
    for (; first + 4 <= columns; first += 4) {
      pass_panel<4, false>(lower, s, first, x);
    }
    for (; first < columns; ++first) {
      pass_panel<1, false>(lower, s, first, x);
    }
  }
}

void back(const Supernodes& lower, double* x) {
  for (std::size_t s = lower.first_columns.size() - 1; s-- > 0;) {
    long end = lower.first_columns[s + 1] - lower.first_columns[s];
    for (; end % 4 > 0; --end) {
      pass_panel<1, true>(lower, s, end - 1, x);
    }
    for (; end > 0; end -= 4) {
      pass_panel<4, true>(lower, s, end - 4, x);
    }
  }
}

}  // namespace wallflux::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace wallflux {

HWY_EXPORT(forward);
HWY_EXPORT(back);

void sweep_forward(const Supernodes& lower, SideBySide& x) {
  HWY_DYNAMIC_DISPATCH(forward)(lower, x.data());
}

void sweep_back(const Supernodes& lower, SideBySide& x) {
  HWY_DYNAMIC_DISPATCH(back)(lower, x.data());
}

}  // namespace wallflux
#endif
