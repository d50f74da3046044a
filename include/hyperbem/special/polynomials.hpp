// Several polynomials with real coefficients, at one complex point or a batch of them.
#pragma once

#include <array>
#include <cstddef>
#include <utility>

#include "hyperbem/core/split.hpp"

namespace hyperbem::detail {

/// Σ table[k][j] xᵏ over k < terms, for the columns j = 0, 1, ... given; terms ≥ 2. Dividing by the
/// real quadratic whose root is x (Goertzel's recurrence) takes two operations a term, where
/// Horner's rule takes four.
template <std::size_t... Columns, Real T, std::size_t Width, std::size_t Rows>
[[gnu::always_inline]] inline std::array<Split<T>, sizeof...(Columns)> polynomials(
    const std::array<std::array<double, Width>, Rows>& table, int terms, Split<T> x) {
  const T trace = x.re + x.re;
  const T minus_norm = -norm(x);
  std::array<T, Width> last{T(table[terms - 1][Columns])...};
  std::array<T, Width> before{((void)Columns, T(0.0))...};
  const auto step = [&](int k, std::size_t j, T factor) {
    const T next =
        multiply_add(factor, last[j], multiply_add(minus_norm, before[j], T(table[k][j])));
    before[j] = std::exchange(last[j], next);
  };
  for (int k = terms - 2; k > 0; --k) (step(k, Columns, trace), ...);
  (step(0, Columns, x.re), ...);
  return {Split<T>{last[Columns], x.im * before[Columns]}...};
}

}  // namespace hyperbem::detail
