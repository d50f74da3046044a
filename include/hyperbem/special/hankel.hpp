// The Hankel functions H₀ and H₁ of the first kind, in the closed first quadrant.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <limits>
#include <span>

#include "hyperbem/core/errors.hpp"
#include "hyperbem/core/split.hpp"
#include "hyperbem/special/hankel_of_squares.hpp"
#include "hyperbem/special/hankel_series.hpp"
#include "hyperbem/special/hankel_wave.hpp"

namespace hyperbem {

struct HankelPair {
  Complex h0, h1;
};

namespace detail {

inline void require_hankel_argument(Complex z) {
  constexpr double least = std::numeric_limits<double>::min();
  if (is_finite(z) && z.real() >= 0 && z.imag() >= 0 && z.real() + z.imag() >= least) return;
  require(is_finite(z), "z: must be finite, not ", z);
  require(z.real() >= 0 && z.imag() >= 0, "z: must lie in the closed first quadrant, not at ", z);
  require(z != 0.0, "z: the Hankel functions are singular at 0");
  throw InvalidArgument(message("z: ", z, " is so near the singularity at 0 that H1 overflows"));
}

inline bool in_series_disc(Complex z) {
  return norm(Split<double>{z.real(), z.imag()}) <= series_radius * series_radius;
}

template <Real T>
[[gnu::always_inline]] inline Orders<T> small_hankel(Split<T> z, int terms) {
  // z² may underflow, so the logarithm and the pole come from z itself.
  const auto [h0, regular] = hankel_series(z * z, log(z) * T(2.0), terms);
  return {h0, z * regular + hankel_pole(z)};
}

template <Real T>
[[gnu::always_inline]] inline Orders<T> large_hankel(Split<T> z, const HankelFit& fit) {
  const T scale = safe_scale(z);
  return hankel_wave(z, scale / sqrt(norm(z * scale)), fit);
}

/// Arguments that share a formula, gathered from a longer list so that they fill whole batches.
class HankelQueue {
 public:
  static constexpr int capacity = 128;

  /// Adds z if it is wanted. It has no branch, as arguments come in no order.
  void offer(Complex z, std::size_t position, bool wanted) {
    re_[size_] = z.real();
    im_[size_] = z.imag();
    positions_[size_] = position;
    size_ += static_cast<int>(wanted);
  }

  /// Empties the queue into h0 and h1.
  template <std::invocable<Split<Batch>> Formula>
  void flush(const Formula& formula, std::span<Complex> h0, std::span<Complex> h1) {
    for (int i = size_; i < padded(size_); ++i) {
      re_[i] = re_[0];
      im_[i] = im_[0];
    }
    for (int i = 0; i < size_; i += batch_size) {
      const auto [zero, one] = formula(load({re_.data(), im_.data()}, i));
      const std::array parts{lanes(zero.re), lanes(zero.im), lanes(one.re), lanes(one.im)};
      for (int j = 0; j < std::min(batch_size, size_ - i); ++j) {
        h0[positions_[i + j]] = {parts[0][j], parts[1][j]};
        h1[positions_[i + j]] = {parts[2][j], parts[3][j]};
      }
    }
    size_ = 0;
  }

 private:
  int size_ = 0;
  std::array<double, capacity> re_{}, im_{};
  std::array<std::size_t, capacity> positions_{};
};

}  // namespace detail

/// H₀(z) and H₁(z) for z ≠ 0 with Re z ≥ 0 and Im z ≥ 0, to 1e-13 of their moduli. Where they
/// underflow, beyond Im z = 700, they go to 0. Any other z throws InvalidArgument.
inline HankelPair hankel(Complex z) {
  detail::require_hankel_argument(z);
  const detail::Split<double> x{z.real(), z.imag()};
  const auto [h0, h1] = detail::in_series_disc(z)
                            ? detail::small_hankel(x, detail::series_terms(norm(x)))
                            : detail::large_hankel(x, detail::hankel_fit(norm(x)));
  return {{h0.re, h0.im}, {h1.re, h1.im}};
}

/// The same for many arguments, on the processor's vector units. Either result may overwrite z.
inline void hankel(std::span<const Complex> z, std::span<Complex> h0, std::span<Complex> h1) {
  using namespace detail;
  require(h0.size() == z.size(), "h0: has ", h0.size(), " entries, but z has ", z.size());
  require(h1.size() == z.size(), "h1: has ", h1.size(), " entries, but z has ", z.size());
  const int terms = series_terms(series_radius * series_radius);
  HankelQueue small;
  HankelQueue large;
  for (std::size_t begin = 0; begin < z.size(); begin += HankelQueue::capacity) {
    const std::size_t end = std::min(begin + HankelQueue::capacity, z.size());
    for (std::size_t i = begin; i < end; ++i) {
      require_hankel_argument(z[i]);
      const bool is_small = in_series_disc(z[i]);
      small.offer(z[i], i, is_small);
      large.offer(z[i], i, !is_small);
    }
    small.flush([terms](Split<Batch> x) { return small_hankel(x, terms); }, h0, h1);
    large.flush([](Split<Batch> x) { return large_hankel(x, hankel_fits.front()); }, h0, h1);
  }
}

}  // namespace hyperbem
