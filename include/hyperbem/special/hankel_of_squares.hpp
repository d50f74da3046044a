// The solver's innermost loops. A Green's function knows w = z² without taking a root, and its
// gradient needs H₁/z. They check nothing, allocate nothing, and take n in whole batches.
#pragma once

#include <algorithm>
#include <limits>

#include "hyperbem/core/split.hpp"
#include "hyperbem/special/hankel_series.hpp"
#include "hyperbem/special/hankel_wave.hpp"

namespace hyperbem::detail {

struct ModulusRange {
  double least, greatest;
};

inline ModulusRange modulus_range(int n, SplitSpan w) {
  Batch least(std::numeric_limits<double>::max());
  Batch greatest(0.0);
  for (int i = 0; i < n; i += batch_size) {
    const Batch square = norm(load(w, i));
    least = min(least, square);
    greatest = max(greatest, square);
  }
  return {sqrt(std::ranges::min(lanes(least))), sqrt(std::ranges::max(lanes(greatest)))};
}

[[gnu::always_inline]] inline Orders<Batch> series_of_square(Split<Batch> w, int terms) {
  const auto [h0, regular] = hankel_series(w, log(w), terms);
  return {h0, regular + hankel_pole(w)};
}

[[gnu::always_inline]] inline Orders<Batch> wave_of_square(Split<Batch> w, const HankelFit& fit) {
  // z = √w: its larger part is √((|w| + |Re w|)/2), and the product of its parts is Im w/2.
  const Batch modulus = sqrt(norm(w));
  const Batch larger = sqrt(Batch(0.5) * (modulus + abs(w.re)));
  const Batch smaller = Batch(0.5) * w.im / larger;
  const auto z = select(w.re < Batch(0.0), Split<Batch>{smaller, larger}, {larger, smaller});
  const Batch inverse_square = Batch(1.0) / modulus;
  const auto [h0, h1] = hankel_wave(z, sqrt(inverse_square), fit);
  return {h0, h1 * (conj(z) * inverse_square)};
}

/// H₀(z) and H₁(z)/z for Im w ≥ +0 and 1e-290 < |w| < 1e150. h0 may be the same arrays as w.
inline void hankel_of_squares(int n, SplitSpan w, SplitSpan h0, SplitSpan h1_over_z) {
  constexpr double limit = series_radius * series_radius;
  const auto [least, greatest] = modulus_range(n, w);
  const int terms = series_terms(std::min(greatest, limit));
  const HankelFit& fit = hankel_fit(least);
  for (int i = 0; i < n; i += batch_size) {
    const Split<Batch> x = load(w, i);
    const auto small = norm(x) <= Batch(limit * limit);
    Orders<Batch> h{x, x};
    if (any(small)) h = series_of_square(x, terms);
    if (!all(small)) {
      const auto [zero, one] = wave_of_square(select(small, broadcast(limit), x), fit);
      h = {select(small, h.zero, zero), select(small, h.one, one)};
    }
    store(h0, i, h.zero);
    store(h1_over_z, i, h.one);
  }
}

/// J₀(z) and J₁(z)/z for |w| ≤ 64, to the rounding of I₀(|z|). j0 may be the same arrays as w.
inline void bessel_of_squares(int n, SplitSpan w, SplitSpan j0, SplitSpan j1_over_z) {
  const int terms = series_terms(modulus_range(n, w).greatest);
  for (int i = 0; i < n; i += batch_size) {
    const auto [zero, one] = polynomials<0, 1>(bessel_series, terms, load(w, i));
    store(j0, i, zero);
    store(j1_over_z, i, one);
  }
}

}  // namespace hyperbem::detail
