#include "hyperbem/adaptivity/estimator.hpp"

#include "hyperbem/adaptivity/marking.hpp"
#include "hyperbem/geometry/shapes.hpp"
#include "support/catch.hpp"

using namespace hyperbem;
using support::mentions;

namespace {

template <class Function>
Vector project(const Space& space, const Function& f) {
  return l2_projection(space, [&](int panel, double t) {
    const Point x = space.mesh()[panel].point(t);
    return Trace{x, f(x), f(x)};
  });
}

/// The largest errors of u and of the flux, in the projection of a smooth function.
template <class E>
Eigen::Array2d projection_errors(int elements) {
  const auto f = [](const Point& x) { return std::polar(1.0, x.x() + 2 * x.y()); };
  const Space space(Mesh(Partition({ellipse({0, 0}, 2, 1)}), elements), E{});
  const Vector x = project(space, f);
  Eigen::Array2d worst(0, 0);
  for (int i = 0; i < elements; ++i) {
    const Trace at = space.evaluate(x, i, 0.9);
    worst = worst.max(Eigen::Array2d(std::abs(at.u - f(at.at)), std::abs(at.flux - f(at.at))));
  }
  return worst;
}

}  // namespace

TEMPLATE_TEST_CASE("Projections converge at their element's orders", "", Linear, LegendreElement<1>,
                   LegendreElement<3>) {
  const Eigen::Array2d orders =
      (projection_errors<TestType>(64) / projection_errors<TestType>(128)).log() / std::log(2);
  CHECK(std::abs(orders[0] - (TestType::min_degree + 2)) < 0.2);
  CHECK(std::abs(orders[1] - (TestType::min_degree + 1)) < 0.2);
}

TEST_CASE("The two-level indicators measure what the coarse space lacks") {
  const Space coarse(Mesh(Partition({rectangle({0.5, 0.5}, 1, 1)}), 16), Linear{});
  const Space fine(coarse.mesh().bisected(), Linear{});
  // u = x lies in the coarse space. The flux x has the means ±h/4 about it on the halves.
  const auto indicators =
      two_level_indicators(coarse, fine, project(fine, [](const Point& x) { return x.x(); }));
  for (int i = 0; i < 16; ++i) {
    const bool level = std::abs(coarse.mesh()[i].normal(0).y()) > 0.5;
    CHECK(indicators[i].trace < 1e-26);
    CHECK(std::abs(indicators[i].flux - (level ? std::pow(0.25, 4) / 16 : 0)) < 1e-15);
  }
  CHECK_THROWS_WITH(two_level_indicators(coarse, coarse, Vector::Zero(32)), mentions("bisected"));
}

TEST_CASE("Markings take the largest indicators") {
  const std::vector<double> indicators{1, 5, 0, 3, 1};
  CHECK(dorfler_mark(indicators, 0.5) == std::vector{1});
  CHECK(dorfler_mark(indicators, 0.51) == std::vector{1, 3});
  CHECK(dorfler_mark(indicators, 1) == std::vector{1, 3, 0, 4});
  CHECK(fixed_fraction_mark(indicators, 0.25) == std::vector{1, 3});
  CHECK(fixed_fraction_mark(std::vector(100, 1.0), 0.07).size() == 7);
  CHECK_THROWS_WITH(dorfler_mark(indicators, 0), mentions("fraction"));
  CHECK_THROWS_WITH(dorfler_mark({-1}, 0.5), mentions("indicators"));
}
