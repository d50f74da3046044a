#include <boost/math/special_functions/bessel.hpp>

#include "hyperbem/kernels/helmholtz.hpp"
#include "hyperbem/kernels/static.hpp"
#include "support/catch.hpp"
#include "support/numbers.hpp"

using namespace hyperbem;
using support::mentions;
using support::relative_error;

namespace {

ComplexVector conormal(const Permittivity& eps, const ComplexVector& v) {
  return ComplexVector(eps.xx * v.x() + eps.xy * v.y(), eps.xy * v.x() + eps.yy * v.y()) /
         determinant(eps);
}

/// By central differences of fourth order.
template <class Function>
Complex derivative(const Function& f, const Point& x, int axis) {
  const Point h = 1e-4 * Point::Unit(axis);
  return (8.0 * (f(x + h) - f(x - h)) - f(x + 2 * h) + f(x - 2 * h)) / 12e-4;
}

}  // namespace

TEMPLATE_TEST_CASE("A Green's function solves its equation", "", HelmholtzKernel, StaticKernel) {
  const Point y(0.1, -0.2);
  for (const Permittivity& eps : support::media()) {
    const TestType kernel(eps, 1.7);
    for (const Point& x : {Point(1, -0.1), Point(0.2, 0.9), Point(-3, -0.5)}) {
      const KernelValue phi = kernel({x, y});
      Complex divergence = 0;
      for (const int axis : {0, 1}) {
        const auto value = [&](const Point& at) { return kernel({at, y}).value; };
        const auto flux = [&](const Point& at) -> Complex {
          return conormal(eps, kernel({at, y}).target_gradient)[axis];
        };
        CHECK(std::abs(derivative(value, x, axis) - phi.target_gradient[axis]) < 1e-8);
        divergence += derivative(flux, x, axis);
      }
      CHECK(std::abs(divergence + kernel.k0() * kernel.k0() * phi.value) < 1e-7);
      CHECK(kernel({y, x}).target_gradient.isApprox(phi.source_gradient));
    }
  }
}

TEMPLATE_TEST_CASE("Its source has the strength -1", "", HelmholtzKernel, StaticKernel) {
  constexpr int n = 40000;
  for (const Permittivity& eps : support::media()) {
    const TestType kernel(eps, 1.7);
    Complex outflow = 0;
    for (int i = 0; i < n; ++i) {
      const Point normal(std::cos(2 * detail::pi * i / n), std::sin(2 * detail::pi * i / n));
      const ComplexVector flux = conormal(eps, kernel({1e-7 * normal, {0, 0}}).target_gradient);
      outflow += (flux.x() * normal.x() + flux.y() * normal.y()) * (2e-7 * detail::pi / n);
    }
    CHECK(std::abs(outflow + 1.0) < 1e-10);
  }
}

TEST_CASE("The wave goes outward in a dielectric, and dies in a metal") {
  const Complex outgoing(boost::math::cyl_bessel_j(0, 6.0), boost::math::cyl_neumann(0, 6.0));
  CHECK(relative_error(HelmholtzKernel(isotropic(4), 1)({{3, 0}, {0, 0}}).value,
                       Complex(0, 1) * outgoing) < 1e-13);
  for (const double zero : {0.0, -0.0}) {
    CHECK(relative_error(HelmholtzKernel(isotropic({-4, zero}), 1)({{0, 3}, {0, 0}}).value,
                         -2 / detail::pi * boost::math::cyl_bessel_k(0, 6.0)) < 1e-13);
  }
}

TEST_CASE("Turning the crystal turns its Green's function") {
  const Permittivity eps{.xx = {-2, 0.02}, .yy = {1, 0.02}};
  for (const double angle : {0.3, 1.0, 2.0, -2.9}) {
    const Point turned(std::cos(angle + 0.5), std::sin(angle + 0.5));
    CHECK(relative_error(HelmholtzKernel(rotated(eps, angle), 2)({turned, {0, 0}}).value,
                         HelmholtzKernel(eps, 2)({{std::cos(0.5), std::sin(0.5)}, {0, 0}}).value) <
          1e-12);
  }
}

TEST_CASE("A kernel refuses what has no Green's function") {
  CHECK_THROWS_WITH(HelmholtzKernel(isotropic({2, -0.1}), 1), mentions("exp(-iωt)"));
  CHECK_THROWS_WITH(HelmholtzKernel({.xx = -2, .yy = 1}, 1), mentions("no loss"));
  CHECK_THROWS_WITH(StaticKernel({.xx = 0, .yy = 1}), mentions("zero"));
  CHECK_THROWS_WITH(HelmholtzKernel({}, 0), mentions("k0"));
  CHECK_THROWS_WITH(HelmholtzKernel({}, 1)({{1, 1}, {1, 1}}), mentions("infinite"));
}
