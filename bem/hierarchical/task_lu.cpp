#include "bem/hierarchical/task_lu.hpp"

#include <array>
#include <exception>
#include <functional>

namespace wallflux::bem {
namespace {

/// Entries of a block that is shared out further.
constexpr double smallest_divided = 2e5;

template <typename... Blocks>
bool are_divided(const Blocks&... blocks) {
  return ((blocks.area() >= smallest_divided && blocks.has_quarters()) && ...);
}

/// Calls work(0) and work(1) as tasks, and waits for both. No exception may leave a task.
void for_both(const std::function<void(int)>& work) {
  std::array<std::exception_ptr, 2> errors;
  // Unlike taskwait, the end of a group lets this thread work on the tasks' own tasks.
#pragma omp taskgroup
  for (int i = 0; i < 2; ++i) {
#pragma omp task shared(work, errors)
    try {
      work(i);
    } catch (...) {
      errors[i] = std::current_exception();
    }
  }
  for (const std::exception_ptr& error : errors) {
    if (error) {
      std::rethrow_exception(error);
    }
  }
}

/// c -= a b
void subtract_product(const Block& c, const Block& a, const Block& b) {
  if (!are_divided(c, a, b)) {
    c.subtract_product(a, b);
    return;
  }
  for_both([&](int i) {
    for_both([&](int j) {
      for (int k = 0; k < 2; ++k) {
        subtract_product(c.child(i, j), a.child(i, k), b.child(k, j));
      }
    });
  });
}

/// b becomes L^-1 b.
void solve_left(const Block& factors, const Block& b) {
  if (!are_divided(factors, b)) {
    factors.solve_lower_left(b);
    return;
  }
  for_both([&](int j) {
    solve_left(factors.child(0, 0), b.child(0, j));
    subtract_product(b.child(1, j), factors.child(1, 0), b.child(0, j));
    solve_left(factors.child(1, 1), b.child(1, j));
  });
}

/// b becomes b U^-1.
void solve_right(const Block& factors, const Block& b) {
  if (!are_divided(factors, b)) {
    factors.solve_upper_right(b);
    return;
  }
  for_both([&](int i) {
    solve_right(factors.child(0, 0), b.child(i, 0));
    subtract_product(b.child(i, 1), b.child(i, 0), factors.child(0, 1));
    solve_right(factors.child(1, 1), b.child(i, 1));
  });
}

void factorise_block(const Block& a) {
  if (!are_divided(a)) {
    a.factorise();
    return;
  }
  factorise_block(a.child(0, 0));
  for_both([&](int side) {
    side == 0 ? solve_left(a.child(0, 0), a.child(0, 1))
              : solve_right(a.child(0, 0), a.child(1, 0));
  });
  subtract_product(a.child(1, 1), a.child(1, 0), a.child(0, 1));
  factorise_block(a.child(1, 1));
}

}  // namespace

void factorise_in_tasks(const Block& matrix) {
  std::exception_ptr error;
#pragma omp parallel
#pragma omp single
  try {
    factorise_block(matrix);
  } catch (...) {
    error = std::current_exception();
  }
  if (error) {
    std::rethrow_exception(error);
  }
}

}  // namespace wallflux::bem
