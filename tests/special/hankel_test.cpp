#include "hyperbem/special/hankel.hpp"

#include <array>
#include <boost/math/special_functions/bessel.hpp>
#include <boost/multiprecision/cpp_bin_float.hpp>
#include <limits>
#include <random>
#include <vector>

#include "support/catch.hpp"

namespace {

using hyperbem::Complex;
using hyperbem::hankel;
using hyperbem::HankelPair;
using hyperbem::detail::pi;
using support::mentions;
using namespace std::complex_literals;

constexpr double tolerance = 1e-13;

/// The ascending series of J and Y in 120 digits, of which 87 cancel at z = 100i.
HankelPair exact_hankel(Complex z) {
  namespace mp = boost::multiprecision;
  using Big = mp::number<mp::cpp_bin_float<120>, mp::et_off>;
  using BigComplex = std::complex<Big>;
  namespace constants = boost::math::constants;
  const BigComplex half(Big(z.real()) / 2, Big(z.imag()) / 2);
  const BigComplex ratio = -half * half;
  BigComplex term(1);
  std::array<BigComplex, 2> j;
  std::array<BigComplex, 2> y;
  Big digamma = -constants::euler<Big>();
  for (int k = 1; abs(term.real()) + abs(term.imag()) > 1e-70; ++k) {
    const Big step = Big(1) / k;
    j[0] += term;
    y[0] += term * (2 * digamma);
    term *= step;
    j[1] += term;
    y[1] += term * (2 * digamma + step);
    term *= ratio * step;
    digamma += step;
  }
  const Big square = half.real() * half.real() + half.imag() * half.imag();
  const BigComplex logarithm(log(square), 2 * atan2(half.imag(), half.real()));
  const BigComplex i_over_pi(0, 1 / constants::pi<Big>());
  const BigComplex h0 = j[0] + i_over_pi * (logarithm * j[0] - y[0]);
  const BigComplex h1 =
      half * (j[1] + i_over_pi * (logarithm * j[1] - y[1])) - i_over_pi * std::conj(half) / square;
  const auto rounded = [](const BigComplex& x) {
    return Complex(static_cast<double>(x.real()), static_cast<double>(x.imag()));
  };
  return {rounded(h0), rounded(h1)};
}

double relative_error(const HankelPair& value, const HankelPair& exact) {
  return std::abs(value.h0 - exact.h0) / std::abs(exact.h0) +
         std::abs(value.h1 - exact.h1) / std::abs(exact.h1);
}

std::vector<HankelPair> batched(const std::vector<Complex>& z) {
  std::vector<Complex> h0(z.size());
  std::vector<Complex> h1(z.size());
  hankel(z, h0, h1);
  std::vector<HankelPair> pairs(z.size());
  for (std::size_t i = 0; i < z.size(); ++i) pairs[i] = {h0[i], h1[i]};
  return pairs;
}

/// A routine of w = z², run in place as the solver does, with its second result multiplied by z.
std::vector<HankelPair> from_squares(decltype(hyperbem::detail::hankel_of_squares) routine,
                                     const std::vector<Complex>& z) {
  const int n = hyperbem::detail::padded(hyperbem::detail::count(z));
  Eigen::ArrayX4d parts(n, 4);
  for (int i = 0; i < n; ++i) {
    const Complex w = z[i % z.size()] * z[i % z.size()];
    parts.row(i) << w.real(), w.imag(), 0, 0;
  }
  const hyperbem::SplitSpan first{&parts(0, 0), &parts(0, 1)};
  routine(n, first, first, {&parts(0, 2), &parts(0, 3)});
  std::vector<HankelPair> pairs(z.size());
  for (int i = 0; i < std::ssize(z); ++i) {
    pairs[i] = {{parts(i, 0), parts(i, 1)}, z[i] * Complex(parts(i, 2), parts(i, 3))};
  }
  return pairs;
}

/// Points on a quarter circle, both axes among them.
std::vector<Complex> arc(double radius) {
  std::vector<Complex> z{radius, radius * 1i};
  for (const double phase : {1e-9, 0.2, 0.6, pi / 4, 1.1, 1.45, pi / 2 - 1e-9}) {
    z.push_back(std::polar(radius, phase));
  }
  return z;
}

/// Log-uniform in modulus and uniform in phase.
std::vector<Complex> scattered(int count, double least, double greatest) {
  std::mt19937 random(1);
  std::uniform_real_distribution<double> unit;
  std::vector<Complex> z(count);
  for (Complex& x : z) {
    const double modulus = least * std::pow(greatest / least, unit(random));
    x = std::polar(modulus, pi / 2 * unit(random));
  }
  return z;
}

void check_every_route(const std::vector<Complex>& z, HankelPair (*reference)(Complex)) {
  const auto many = batched(z);
  const auto squares = from_squares(hyperbem::detail::hankel_of_squares, z);
  for (std::size_t i = 0; i < z.size(); ++i) {
    CAPTURE(z[i]);
    const HankelPair exact = reference(z[i]);
    CHECK(relative_error(hankel(z[i]), exact) < tolerance);
    CHECK(relative_error(many[i], exact) < tolerance);
    CHECK(relative_error(squares[i], exact) < tolerance + 1e-15 * std::abs(z[i]));
  }
}

HankelPair on_real_axis(Complex z) {
  using boost::math::cyl_bessel_j;
  using boost::math::cyl_neumann;
  return {{cyl_bessel_j(0, z.real()), cyl_neumann(0, z.real())},
          {cyl_bessel_j(1, z.real()), cyl_neumann(1, z.real())}};
}

HankelPair on_imaginary_axis(Complex z) {
  using boost::math::cyl_bessel_k;
  return {-2i / pi * cyl_bessel_k(0, z.imag()), -2 / pi * cyl_bessel_k(1, z.imag())};
}

}  // namespace

TEST_CASE("Hankel functions match their series in high precision", "[special]") {
  for (const double radius : {1e-140, 1e-100, 1e-20, 1e-6, 1e-3, 0.1, 1.0, 2.0, 60.0, 100.0}) {
    check_every_route(arc(radius), exact_hankel);
  }
  for (const auto& fit : hyperbem::detail::hankel_fits) {
    check_every_route(arc(fit.radius * (1 - 1e-12)), exact_hankel);
    check_every_route(arc(fit.radius * (1 + 1e-12)), exact_hankel);
  }
  check_every_route(scattered(301, 0.05, 40), exact_hankel);
}

TEST_CASE("Hankel functions match Boost.Math on the axes", "[special]") {
  for (int step = -200; step < 130; ++step) {
    const double x = std::exp(0.05 * step);
    check_every_route({x}, on_real_axis);
    check_every_route({x * 1i}, on_imaginary_axis);
  }
  check_every_route({1e3, 1e4, 999999.9}, on_real_axis);
  check_every_route({3, 2e6, 1e9, 1e12}, on_real_axis);
}

TEST_CASE("Bessel and Hankel functions have the Wronskian 2i/(pi z)", "[special]") {
  for (const double greatest : {1e-3, 0.5, 3.0, 8.0}) {
    const auto z = scattered(200, greatest / 10, greatest);
    const auto h = batched(z);
    const auto j = from_squares(hyperbem::detail::bessel_of_squares, z);
    for (std::size_t i = 0; i < z.size(); ++i) {
      CAPTURE(z[i]);
      const Complex wronskian = j[i].h1 * h[i].h0 - j[i].h0 * h[i].h1;
      CHECK(std::abs(wronskian * pi * z[i] / 2i - 1.0) < (greatest > 3 ? 2e-12 : tolerance));
    }
  }
}

TEST_CASE("Hankel functions hold over the whole range of doubles", "[special]") {
  constexpr double huge = std::numeric_limits<double>::max();
  SECTION("near 0, where the square underflows") {
    for (const Complex z : arc(1e-307)) {
      CHECK(relative_error(hankel(z), exact_hankel(z)) < tolerance);
      CHECK(relative_error(batched({z})[0], exact_hankel(z)) < tolerance);
    }
  }
  SECTION("far along the real axis") {
    for (const double x : {1e20, 1e200, huge}) {
      for (const HankelPair& h : {hankel(x), batched({x})[0]}) {
        CHECK(std::abs(std::abs(h.h0) * std::sqrt(x) * std::sqrt(pi / 2) - 1) < tolerance);
        CHECK(std::abs(h.h1 / h.h0 + 1i) < tolerance);
      }
    }
  }
  SECTION("where they underflow") {
    const std::vector<Complex> z{800i, {1e4, 1e4}, {1, 1e60}, {1e200, 1e200}, {huge, huge}};
    auto values = batched(z);
    for (const Complex x : z) values.push_back(hankel(x));
    for (const auto& h : from_squares(hyperbem::detail::hankel_of_squares, {z[0], z[1], z[2]})) {
      values.push_back(h);
    }
    for (const HankelPair& h : values) CHECK(std::abs(h.h0) + std::abs(h.h1) == 0);
  }
  SECTION("on an axis with a negative zero") {
    for (const Complex z :
         {Complex(-0.0, 1), Complex(1, -0.0), Complex(-0.0, 9), Complex(9, -0.0)}) {
      const HankelPair exact = exact_hankel({std::abs(z.real()), std::abs(z.imag())});
      CHECK(relative_error(hankel(z), exact) < tolerance);
      CHECK(relative_error(batched({z})[0], exact) < tolerance);
    }
  }
}

TEST_CASE("Batched Hankel functions may overwrite their arguments", "[special]") {
  auto z = scattered(333, 0.1, 30);
  const auto expected = batched(z);
  std::vector<Complex> h1(z.size());
  hankel(z, z, h1);
  for (std::size_t i = 0; i < z.size(); ++i) {
    CHECK(relative_error({z[i], h1[i]}, expected[i]) < tolerance);
  }
  CHECK(batched({}).empty());
}

TEST_CASE("Hankel functions refuse what they cannot evaluate", "[special]") {
  const auto refuses = [](Complex z, const char* cause) {
    CHECK_THROWS_AS(hankel(z), hyperbem::InvalidArgument);
    CHECK_THROWS_WITH(hankel(z), mentions("z: ") && mentions(cause));
    CHECK_THROWS_WITH(batched({1, z}), mentions(cause));
  };
  refuses(0, "singular");
  refuses(1e-320, "overflows");
  refuses({-1e-300, 1}, "quadrant");
  refuses({1, -1}, "quadrant");
  refuses({std::numeric_limits<double>::quiet_NaN(), 1}, "finite");
  refuses({1, std::numeric_limits<double>::infinity()}, "finite");
  std::vector<Complex> two(2, 1);
  std::vector<Complex> three(3);
  CHECK_THROWS_WITH(hankel(two, three, two), mentions("h0: "));
  CHECK_THROWS_WITH(hankel(two, two, three), mentions("h1: "));
}
