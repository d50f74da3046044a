// A kernel and an element from outside the library.
#include "support/catch.hpp"
#include "support/examples.hpp"

using namespace hyperbem;

namespace {

/// Point by point, with none of the batched calls of a RadialKernel.
class PlainKernel {
 public:
  PlainKernel(const Permittivity& eps, double k0) : eps_(eps), k0_(k0) {}
  [[nodiscard]] Permittivity permittivity() const { return eps_; }
  [[nodiscard]] double k0() const { return k0_; }

  KernelValue operator()(const PointPair& pair) const {
    const Point& d = pair.separation;
    const Complex r = std::sqrt(eps_.yy * d.x() * d.x() + eps_.xx * d.y() * d.y());
    const Complex amplitude = Complex(0, 0.25) * std::sqrt(eps_.xx) * std::sqrt(eps_.yy);
    const HankelPair h = hankel(k0_ * r);
    const ComplexVector gradient =
        amplitude * k0_ * h.h1 / r * ComplexVector(eps_.yy * d.x(), eps_.xx * d.y());
    return {amplitude * h.h0, -gradient, gradient};
  }

 private:
  Permittivity eps_;
  double k0_;
};

struct Monomials {
  static constexpr int min_degree = 2;
  static constexpr int max_degree = 2;
  static double trace_shape(int /*p*/, int i, double t) {
    return i < 2 ? (1 + (2 * i - 1) * t) / 2 : (1 - t * t) * std::pow(t, i - 2);
  }
  static double flux_shape(int /*p*/, int i, double t) { return std::pow(t, i); }
};

static_assert(Kernel<PlainKernel> && !RadialKernel<PlainKernel> && Element<Monomials>);

}  // namespace

TEST_CASE("A user's kernel and element find the independent values") {
  const support::Example example = support::example(2);
  const Solution solution = example.solve<Monomials, PlainKernel>({.tolerance = 1e-3});
  CHECK(solution.converged());
  CHECK(support::probe_error(solution.field(example.probes), example.values) < 1e-3);
}
