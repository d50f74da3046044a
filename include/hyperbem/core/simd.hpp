// One vocabulary for a double and for a batch of them, so that each formula is written once.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <concepts>
#include <cstdint>
#include <type_traits>
#include <utility>

#ifdef HYPERBEM_USE_XSIMD
#include <xsimd/xsimd.hpp>
#if XSIMD_WITH_SSE2 || XSIMD_WITH_NEON64  // the families that have batches of doubles
#define HYPERBEM_DETAIL_BATCHES
#endif
#endif

namespace hyperbem::detail {

inline double select(bool condition, double yes, double no) { return condition ? yes : no; }
inline bool any(bool condition) { return condition; }
inline bool all(bool condition) { return condition; }
inline double min(double a, double b) { return std::min(a, b); }
inline double max(double a, double b) { return std::max(a, b); }
inline std::pair<double, double> sincos(double x) { return {std::sin(x), std::cos(x)}; }
using std::abs;
using std::copysign;
using std::exp;
using std::sqrt;

/// a b + c, fused only where the processor does that quickly.
inline double multiply_add(double a, double b, double c) { return a * b + c; }

// The batch's own select, any, all, min, max, abs, sqrt... are found by argument-dependent lookup.
#ifdef HYPERBEM_DETAIL_BATCHES
using Batch = xsimd::batch<double>;
using BatchBits = xsimd::batch<std::uint64_t>;

inline Batch load(const double* from) { return Batch::load_unaligned(from); }
inline void store(double* to, Batch x) { x.store_unaligned(to); }
inline Batch multiply_add(Batch a, Batch b, Batch c) { return xsimd::fma(a, b, c); }

inline double sum(Batch x) {
#if XSIMD_VERSION_MAJOR >= 9
  return xsimd::reduce_add(x);
#else
  return xsimd::hadd(x);
#endif
}
#else
using Batch = double;
using BatchBits = std::uint64_t;

inline Batch load(const double* from) { return *from; }
inline void store(double* to, Batch x) { *to = x; }
inline double sum(Batch x) { return x; }
#endif

inline constexpr int batch_size = sizeof(BatchBits) / sizeof(std::uint64_t);

template <class T>
concept Real = std::same_as<T, double> || std::same_as<T, Batch>;

/// The unsigned integers that hold the bits of a T.
template <Real T>
using Bits = std::conditional_t<std::same_as<T, double>, std::uint64_t, BatchBits>;

/// n, rounded up to whole batches.
constexpr int padded(int n) { return (n + batch_size - 1) / batch_size * batch_size; }

inline std::array<double, batch_size> lanes(Batch x) {
  std::array<double, batch_size> result{};
  store(result.data(), x);
  return result;
}

}  // namespace hyperbem::detail

#undef HYPERBEM_DETAIL_BATCHES
