// Hankel functions of a large argument: an outgoing wave times a rational amplitude.
#pragma once

#include "hyperbem/core/split.hpp"
#include "hyperbem/special/hankel_fits.hpp"
#include "hyperbem/special/hankel_series.hpp"
#include "hyperbem/special/polynomials.hpp"

namespace hyperbem::detail {

/// The |z| at which the series hands over: at 2.5i, cancellation has cost it two digits.
inline constexpr double series_radius = hankel_fits.front().radius;

/// The shortest fit that holds for all |z|² ≥ square, as far as any does.
inline const HankelFit& hankel_fit(double square) {
  const HankelFit* best = hankel_fits.data();
  for (const HankelFit& fit : hankel_fits) {
    if (fit.radius * fit.radius <= square) best = &fit;
  }
  return *best;
}

/// H₀ and H₁ for |z| ≥ fit.radius in the first quadrant, given 1/|z|.
template <Real T>
[[gnu::always_inline]] inline Orders<T> hankel_wave(Split<T> z, T inverse_modulus,
                                                    const HankelFit& fit) {
  const auto [c, s] = z * inverse_modulus;
  const Split<T> v = Split<T>{s, c} * inverse_modulus;
  const auto [p0, p1, q] = polynomials<0, 1, 2>(fit.coefficients, fit.terms, v);
  // √(2/(πz)) exp(-iπ/4) = (1 + c - is)(1 - i)/√(2π|z|(1 + c)), where c + is = z/|z|.
  const T c1 = T(1.0) + c;
  const T q2 = norm(q);
  const T size = exp(-z.im) * sqrt(inverse_modulus / (T(2 * pi) * c1 * q2 * q2));
  const auto [sine, cosine] = sincos(z.re);
  const Split<T> wave = Split<T>{cosine, sine} * Split<T>{c1 - s, -c1 - s} * conj(q) * size;
  return {wave * p0, -times_i(wave * p1)};
}

}  // namespace hyperbem::detail
