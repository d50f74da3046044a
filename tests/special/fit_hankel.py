"""Computes include/hyperbem/special/hankel_fits.hpp. Needs mpmath and clang-format:

    python3 tests/special/fit_hankel.py | clang-format > include/hyperbem/special/hankel_fits.hpp

With t = -iz and v = 1/t, the amplitudes F_n(v) = sqrt(2t/pi) exp(t) K_n(t) are analytic in the
half disc Re v > 0, |v| < 1/radius, and real for real v. So they have rational approximations with
real coefficients, whose error is largest on the upper half of the boundary, where they are fitted.
"""

from typing import NamedTuple

import mpmath as mp

RADII = (2.5, 4.0, 7.0, 14.0, 35.0)
TOLERANCE = 2e-15  # relative

HEADER = """\
// Rational approximations of the Hankel functions' amplitudes.
// Computed by tests/special/fit_hankel.py: change that, not this file.
#pragma once

#include <array>

namespace hyperbem::detail {

/// For |z| ≥ radius in the first quadrant and v = i/z, to %(tolerance)g relative,
/// Hₙ(z) = √(2/(πz)) exp(i(z - nπ/2 - π/4)) pₙ(v)/q(v).
struct HankelFit {
  double radius;
  int terms;
  std::array<std::array<double, 3>, %(terms)d> coefficients;  // of vᵏ in p₀, p₁ and q
};

inline constexpr std::array<HankelFit, %(count)d> hankel_fits{{
%(fits)s
}};

}  // namespace hyperbem::detail"""


class Sample(NamedTuple):
    v: mp.mpc
    amplitudes: list[mp.mpc]


def boundary(radius: float, count: int) -> list[Sample]:
    """Samples on the arc and on the imaginary axis, crowded towards the ends of each."""
    steps = [(1 - mp.cospi((j + 0.5) / count)) / 2 for j in range(count)]
    points = [p / radius for s in steps for p in (mp.expjpi(s / 2), 1j * s)]
    return [
        Sample(v, [mp.sqrt(2 / (mp.pi * v)) * mp.exp(1 / v) * mp.besselk(n, 1 / v) for n in (0, 1)])
        for v in points
    ]


def value(polynomial: list[mp.mpf], v: mp.mpc) -> mp.mpc:
    return mp.polyval(polynomial[::-1], v)


def fit(samples: list[Sample], degree: int) -> list[list[mp.mpf]]:
    """p0, p1 and q, each 1 at v = 0, by Sanathanan and Koerner's reweighted least squares."""
    polynomials = [[mp.mpf(1)]] * 3
    for _ in range(4):
        rows, right = [], []
        for v, amplitudes in samples:
            weight = 1 / abs(value(polynomials[2], v))
            powers = [weight * v**k for k in range(1, degree + 1)]
            for n, f in enumerate(amplitudes):
                row = [p * factor for factor in (1 - n, n, -f) for p in powers]
                for part in (mp.re, mp.im):
                    rows.append([part(entry) for entry in row])
                    right.append(part(weight * (f - 1)))
        matrix = mp.matrix(rows)
        x = list(mp.lu_solve(matrix.T * matrix, matrix.T * mp.matrix(right)))
        polynomials = [[mp.mpf(1)] + x[i * degree:(i + 1) * degree] for i in range(3)]
    return polynomials


def error(polynomials: list[list[mp.mpf]], samples: list[Sample]) -> mp.mpf:
    return max(
        abs(value(polynomials[n], v) / value(polynomials[2], v) / f - 1)
        for v, amplitudes in samples
        for n, f in enumerate(amplitudes)
    )


def main() -> None:
    mp.mp.dps = 70
    fits: list[str] = []
    degree = 1
    for radius in reversed(RADII):
        samples, checks = boundary(radius, 24), boundary(radius, 61)
        while error(polynomials := fit(samples, degree), checks) > TOLERANCE:
            degree += 1
        rows = ", ".join("{%r, %r, %r}" % tuple(map(float, row)) for row in zip(*polynomials))
        fits.insert(0, "{%r, %d, {{%s}}}," % (radius, degree + 1, rows))
    print(HEADER % {
        "tolerance": TOLERANCE, "terms": degree + 1, "count": len(fits), "fits": "\n".join(fits)
    })


if __name__ == "__main__":
    main()
