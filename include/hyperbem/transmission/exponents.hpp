// The exponents λ of the solutions r^λ at a corner or a junction.
#pragma once

#include <algorithm>
#include <optional>
#include <tuple>
#include <vector>

#include "hyperbem/kernels/cone.hpp"

namespace hyperbem {

/// One medium at a corner, between two straight edges.
struct Sector {
  Permittivity permittivity;
  double angle;  ///< its opening, in radians
};

namespace detail {

/// In a sector u = a L₊^λ + b L₋^λ. With a± = log(L±(last edge) / L±(first edge)), g = (a₊ + a₋)/2
/// and μ = (a₊ - a₋)/2i, crossing it multiplies u and the integral of its flux by
///     exp(λg) [cos λμ, s sin λμ; -sin λμ / s, cos λμ].
/// At an exponent, the product of these round the corner has the eigenvalue 1.
class CornerEquation {
 public:
  CornerEquation(const std::vector<Sector>& sectors, double first_edge) {
    const auto direction = [](double angle) { return Point(std::cos(angle), std::sin(angle)); };
    for (const Sector& sector : sectors) {
      const Cone cone(sector.permittivity);
      std::array<Complex, 2> a{};
      for (int third = 0; third < 3; ++third) {  // under π each, so that no logarithm wraps
        const Point from = direction(first_edge);
        const Point to = direction(first_edge += sector.angle / 3);
        for (const int i : {0, 1}) a[i] += std::log(cone.factor(i, to) / cone.factor(i, from));
      }
      const Complex mu = (a[0] - a[1]) / (2.0 * imaginary_unit);
      g_ += (a[0] + a[1]) / 2.0;
      if (sector.angle > 0) thinnest_ = std::min(thinnest_, std::abs(mu));
      steps_.push_back({mu, cone.s()});
    }
  }

  /// The least |μ|. Exponents may lie as far out as a few times its inverse.
  [[nodiscard]] double thinnest() const { return thinnest_; }

  /// The root that the secant method reaches from `start`, if any, other than the known ones.
  [[nodiscard]] std::optional<Complex> root_from(Complex start,
                                                 const std::vector<Complex>& known) const {
    const double side = start.imag() >= 0 ? 1 : -1;
    const double stride = 0.3 + 0.15 * std::abs(start.imag());
    const auto f = [&](Complex lambda) {
      Complex value = residual(lambda, side) * std::pow((lambda + 1.0) / lambda, 2);
      for (const Complex root : known) {
        if (modulus(root - start) < 2 * stride) value /= lambda - root;
      }
      return value;
    };
    Complex before = start + 1e-3;
    Complex f_before = f(before);
    for (int iteration = 0; iteration < 40; ++iteration) {
      const Complex f_now = f(start);
      Complex step = f_now == 0.0 ? 0 : f_now * (start - before) / (f_before - f_now);
      if (!is_finite(step)) break;
      if (modulus(step) < 1e-11 * modulus(start) && std::abs(residual(start, side)) < 1e-4) {
        return start + step;
      }
      step *= std::min(1.0, stride / modulus(step));
      std::tie(before, f_before, start) = std::tuple{start, f_now, start + step};
      if (start.real() < -0.5 * stride || start.real() > 2 + 2 * stride) break;
      if (side * start.imag() < -1) break;
    }
    return std::nullopt;
  }

 private:
  struct Step {
    Complex mu;
    Complex s;
  };

  /// ½ trace - cosh λΣg, less its exponential growth in one half plane, against its terms' size.
  [[nodiscard]] Complex residual(Complex lambda, double side) const {
    std::array<Complex, 4> m{1, 0, 0, 1};
    const Complex turn = imaginary_unit * lambda;
    double opening = 0;
    double contrast = 1;
    for (int j = 0; j < count(steps_); ++j) {
      const auto [mu, s] = steps_[j];
      const Complex forward = std::exp(turn * (side * mu.real() + mu)) / 2.0;
      const Complex backward = std::exp(turn * (side * mu.real() - mu)) / 2.0;
      const Complex cosine = forward + backward;
      const Complex up = -imaginary_unit * (forward - backward) * s;
      const Complex down = imaginary_unit * (forward - backward) * inverse(s);
      m = {cosine * m[0] + up * m[2], cosine * m[1] + up * m[3], down * m[0] + cosine * m[2],
           down * m[1] + cosine * m[3]};
      opening += mu.real();
      contrast *= std::max(1.0, modulus(s) / modulus(steps_[(j + 1) % steps_.size()].s));
    }
    const Complex damping = turn * (side * opening);
    return (m[0] + m[3] - std::exp(damping + lambda * g_) - std::exp(damping - lambda * g_)) /
           (2 * contrast);
  }

  std::vector<Step> steps_;
  Complex g_ = 0;
  double thinnest_ = 1;
};

}  // namespace detail

/// The exponents with 0 ≤ Re λ ≤ 2, other than 0, by rising real part. The sectors go counter-
/// clockwise from an edge at the angle `first_edge`. A hyperbolic tip has an endless row of
/// exponents, of which this finds the first few. With no loss, λ may be imaginary: then -λ is an
/// exponent too, and the problem is ill-posed.
inline std::vector<Complex> singular_exponents(const std::vector<Sector>& sectors,
                                               double first_edge = 0) {
  double total = 0;
  for (const Sector& sector : sectors) {
    detail::require(sector.angle >= 0, "sectors: an angle must not be negative or NaN");
    total += sector.angle;
  }
  detail::require(std::abs(total - 2 * detail::pi) < 1e-5, "sectors: the angles add up to ", total,
                  ", not 2π");
  detail::require(std::isfinite(first_edge), "first_edge: must be finite");
  const detail::CornerEquation equation(sectors, first_edge);

  std::vector<Complex> roots;
  const auto search = [&](Complex start) {
    for (int tries = 0; tries < 3; ++tries) {  // close roots come one after another
      const auto found = equation.root_from(start, roots);
      if (!found || std::abs(*found) < 1e-5) return;
      const Complex root = found->real() < 0 ? -*found : *found;
      const auto same = [&](Complex other) {
        return std::min(std::abs(other - root), std::abs(other + root)) < 1e-6 * std::abs(root);
      };
      if (std::ranges::any_of(roots, same)) return;
      roots.push_back(root);
    }
  };
  for (const double real : {0.04, 0.25, 0.55, 0.85, 1.15, 1.5, 1.85}) search({real, 0.01});
  const double farthest = std::min(10 / equation.thinnest(), 1e4);
  for (int k = 0; 0.25 * std::pow(1.35, k) < farthest; ++k) {
    const double height = 0.25 * std::pow(1.35, k);
    for (const double side : {-1.0, 1.0})
      search({k % 2 == 1 && height < 3 ? 0.9 : 0.1, side * height});
  }
  std::erase_if(roots, [](Complex root) { return root.real() > 2 + 1e-9; });
  std::ranges::sort(roots, {}, [](Complex root) { return root.real(); });
  return roots;
}

}  // namespace hyperbem
