#include "bem/kernel.hpp"

#include "core/constants.hpp"

// Highway compiles this file once for each instruction set. Scalable vectors cannot be held in
// arrays, so ARM processors use NEON.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "bem/kernel.cpp"
#ifndef HWY_DISABLED_TARGETS
#define HWY_DISABLED_TARGETS (HWY_SSSE3 | HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128)
#endif
#include <hwy/foreach_target.h>

#include <hwy/contrib/math/math-inl.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace wallflux::bem::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using Tag = hn::CappedTag<double, group_size>;
using Lanes = hn::Vec<Tag>;

struct Triple {
  Lanes x;
  Lanes y;
  Lanes z;
};

HWY_INLINE Triple broadcast(const Vec3& v) {
  return {hn::Set(Tag(), v.x), hn::Set(Tag(), v.y), hn::Set(Tag(), v.z)};
}

HWY_INLINE Triple load(const double* first, long stride) {
  return {hn::LoadU(Tag(), first), hn::LoadU(Tag(), first + stride),
          hn::LoadU(Tag(), first + 2 * stride)};
}

HWY_INLINE Lanes dot(const Triple& a, const Triple& b) {
  return hn::MulAdd(a.x, b.x, hn::MulAdd(a.y, b.y, hn::Mul(a.z, b.z)));
}

/// evaluate_kernel in vectors, without its factor 1 / (4 pi) or 1 / (2 pi).
template <int Dimension, Response Wanted>
HWY_INLINE void evaluate(const Triple& offset, const Triple& normal, const Triple& direction,
                         double length, Lanes& single, Lanes& dipole) {
  const Lanes inverse_square = hn::Div(hn::Set(Tag(), 1), dot(offset, offset));
  Lanes decay = inverse_square;  // r^-Dimension
  if constexpr (Dimension == 3) {
    single = hn::Sqrt(inverse_square);
    decay = hn::Mul(decay, single);
  } else if constexpr (Wanted == Response::potential) {
    const Lanes ratio = hn::Mul(inverse_square, hn::Set(Tag(), length * length));
    single = hn::Mul(hn::Set(Tag(), 0.5), hn::Log(Tag(), ratio));
  }
  dipole = hn::Mul(dot(offset, normal), decay);
  if constexpr (Wanted == Response::flux) {
    const Lanes ahead = dot(offset, direction);
    const Lanes spread = hn::Mul(hn::Set(Tag(), Dimension), hn::Mul(ahead, inverse_square));
    single = hn::Neg(hn::Mul(ahead, decay));
    dipole = hn::NegMulAdd(spread, dipole, hn::Mul(dot(normal, direction), decay));
  }
}

template <int Dimension, Response Wanted, int Size>
void sum_for(double length, std::span<const SourcePoint> rule, TargetBlock targets, double* single,
             double* dipole, long stride) {
  const Lanes factor = hn::Set(Tag(), 1 / (Dimension == 3 ? 4 * pi : 2 * pi));
  for (long t = 0; t < targets.count; t += static_cast<long>(hn::Lanes(Tag()))) {
    const Triple target = load(targets.values + t, targets.stride);
    const Triple direction = load(targets.values + 3 * targets.stride + t, targets.stride);
    std::array<Lanes, Size> singles;
    std::array<Lanes, Size> dipoles;
#pragma GCC unroll 9
    for (int i = 0; i < Size; ++i) {
      singles[i] = dipoles[i] = hn::Zero(Tag());
    }
    for (const SourcePoint& source : rule) {
      const Triple point = broadcast(source.point);
      const Triple offset{hn::Sub(point.x, target.x), hn::Sub(point.y, target.y),
                          hn::Sub(point.z, target.z)};
      Lanes s = hn::Zero(Tag());
      Lanes d = hn::Zero(Tag());
      evaluate<Dimension, Wanted>(offset, broadcast(source.normal), direction, length, s, d);
#pragma GCC unroll 9
      for (int i = 0; i < Size; ++i) {
        const Lanes weight = hn::Set(Tag(), source.weights[i]);
        singles[i] = hn::MulAdd(weight, s, singles[i]);
        dipoles[i] = hn::MulAdd(weight, d, dipoles[i]);
      }
    }
#pragma GCC unroll 9
    for (int i = 0; i < Size; ++i) {
      hn::StoreU(hn::Mul(factor, singles[i]), Tag(), single + i * stride + t);
      hn::StoreU(hn::Mul(factor, dipoles[i]), Tag(), dipole + i * stride + t);
    }
  }
}

template <Response Wanted>
auto* choose(int dimension, int size) {
  if (dimension == 2) {
    return size == 1 ? sum_for<2, Wanted, 1> : sum_for<2, Wanted, 3>;
  }
  if (size == 1) {
    return sum_for<3, Wanted, 1>;
  }
  return size == 6 ? sum_for<3, Wanted, 6> : sum_for<3, Wanted, 9>;
}

void sum_in_vectors(const Kernel& kernel, std::span<const SourcePoint> rule, int basis_size,
                    TargetBlock targets, double* single, double* dipole, long stride) {
  auto* const sum = kernel.response == Response::flux
                        ? choose<Response::flux>(kernel.dimension, basis_size)
                        : choose<Response::potential>(kernel.dimension, basis_size);
  sum(kernel.length, rule, targets, single, dipole, stride);
}

const char* target_name() { return hwy::TargetName(HWY_TARGET); }

}  // namespace wallflux::bem::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace wallflux::bem {

HWY_EXPORT(sum_in_vectors);
HWY_EXPORT(target_name);

const char* vector_instructions() {
  static const char* const name = HWY_DYNAMIC_DISPATCH(target_name)();
  return name;
}

void sum_rule(const Kernel& kernel, std::span<const SourcePoint> rule, int basis_size,
              TargetBlock targets, double* single, double* dipole, long stride) {
  vector_instructions();  // The first dispatch chooses the target; only one thread may make it.
  HWY_DYNAMIC_DISPATCH(sum_in_vectors)(kernel, rule, basis_size, targets, single, dipole, stride);
}

KernelValue evaluate_kernel(const Kernel& kernel, const Vec3& offset, const Vec3& normal,
                            const Vec3& direction) {
  const double r = norm(offset);
  const double decay = 1 / (kernel.dimension == 3 ? 4 * pi * r * r * r : 2 * pi * r * r);
  const double dipole = dot(offset, normal) * decay;
  if (kernel.response == Response::potential) {
    return {kernel.dimension == 3 ? decay * r * r : std::log(kernel.length / r) / (2 * pi), dipole};
  }
  const double ahead = dot(offset, direction);
  return {-ahead * decay,
          dot(normal, direction) * decay - kernel.dimension * ahead * dipole / (r * r)};
}

}  // namespace wallflux::bem
#endif
