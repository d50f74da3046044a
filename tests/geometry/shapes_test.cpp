#include "hyperbem/geometry/shapes.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <vector>

#include "support/catch.hpp"

using namespace hyperbem;
using detail::pi;
using support::mentions;

namespace {

constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();

Point polar(double radius, double angle) {
  return radius * Point(std::cos(angle), std::sin(angle));
}

double perimeter(const Shape& shape) {
  double sum = 0;
  for (const Curve& curve : shape.curves()) sum += curve.length();
  return sum;
}

/// The trapezoidal rule, which converges geometrically on a periodic function.
double ellipse_perimeter(double a, double b) {
  constexpr int n = 20000;
  long double sum = 0;
  for (int i = 0; i < n; ++i) {
    sum += std::hypot(a * std::sin(2 * pi * i / n), b * std::cos(2 * pi * i / n));
  }
  return static_cast<double>(sum) * 2 * pi / n;
}

std::vector<Point> regular_polygon(int n) {
  std::vector<Point> vertices;
  vertices.reserve(n);
  for (int i = 0; i < n; ++i) vertices.push_back(polar(1, 2 * pi * i / n));
  return vertices;
}

Point star(double t) { return polar(1 + 0.3 * std::cos(10 * pi * t), 2 * pi * t); }

Point star_derivative(double t) {
  return polar(-3 * pi * std::sin(10 * pi * t), 2 * pi * t) -
         2 * pi * detail::right_normal(star(t));
}

}  // namespace

TEST_CASE("Parts and reversals of a curve keep its points and derivatives") {
  for (const Curve& curve : {segment({1, 2}, {-3, 0.5}), elliptic_arc({1, 1}, 2, 0.5, 3, -1, 0.4),
                             parametric_curve(star), spline(regular_polygon(5)).curves()[2]}) {
    const Curve part = curve.part(0.2, 0.7).reversed();
    CHECK(part.point(0) == curve.point(0.7));
    CHECK(part.point(1) == curve.point(0.2));
    CHECK((part.point(0.2) - curve.point(0.6)).norm() < 1e-14);
    CHECK((part.derivative(0.2) + curve.derivative(0.6) / 2).norm() < 1e-13);
    const double sum = curve.part(0, 0.2).length() + part.length() + curve.part(0.7, 1).length();
    CHECK(std::abs(sum / curve.length() - 1) < 1e-14);

    for (const double half : {1e-2, 1e-9}) {
      const auto arc = curve.expand(0.5 - half, 0.5 + half).value_or(detail::PolynomialArc());
      for (const double v : {-1.0, 0.3, 1.0}) {
        CHECK((curve.point(0.5) + arc.at(v) - curve.point(0.5 + v * half)).norm() < 1e-14);
        CHECK((arc.derivative(v).normalized() - curve.derivative(0.5 + v * half).normalized())
                  .norm() < 1e-13);
      }
    }
  }
  CHECK_FALSE(elliptic_arc({0, 0}, 1, 1, 0, 2 * pi).expand(0, 1).has_value());
  CHECK(segment({0, 0}, {1, 1}).expand(0, 1).value_or(detail::PolynomialArc()).c[1].x() == 0.5);
}

TEST_CASE("A parametric curve is differentiated to near rounding") {
  const Curve curve = parametric_curve(star);
  for (int i = 0; i <= 200; ++i) {
    const double t = i / 200.0;
    CHECK((curve.point(t) - star(t)).norm() < 1e-14);
    CHECK((curve.derivative(t) - star_derivative(t)).norm() < 1e-12 * star_derivative(t).norm());
  }
  CHECK(std::abs(Shape({curve}).area() - pi * (1 + 0.045)) < 1e-13);
  const auto far_and_small = [](double t) -> Point { return 1e-9 * (star(t) + Point(1e4, 0)); };
  CHECK(std::abs(Shape({parametric_curve(far_and_small)}).area() / 1e-18 - 1.045 * pi) < 1e-10);
}

TEST_CASE("A curve that is not smooth or not finite is refused") {
  const auto kink = [](double t) { return Point(t, std::abs(t - 0.3)); };
  const auto cusp = [](double t) { return Point(std::pow(t - 0.3, 2), std::pow(t - 0.3, 3)); };
  const auto halt = [](double t) { return Point(std::pow(t - 0.3, 3), 0); };
  CHECK_THROWS_WITH(parametric_curve(kink), mentions("not smooth"));
  CHECK_THROWS_WITH(parametric_curve(cusp), mentions("not smooth"));
  CHECK_THROWS_WITH(parametric_curve(halt), mentions("not smooth"));
  CHECK_THROWS_WITH(parametric_curve([](double t) { return Point(t, 1 / t); }), mentions("finite"));
  CHECK_THROWS_WITH(parametric_curve([](double) { return Point(1, 1); }), mentions("no length"));
  CHECK_THROWS_WITH(segment({1, 1}, {1, 1}), mentions("no length"));
  CHECK_THROWS_WITH(elliptic_arc({0, 0}, 1, 1, 0, 7), mentions("to_angle"));
}

TEST_CASE("An ellipse has its exact area, perimeter and bounds") {
  const double b = GENERATE(2.0, 1.0, 0.01);
  const double turn = 0.7;
  const Shape shape = ellipse({3, -1}, 2, b, turn);
  REQUIRE(shape.curves().size() == 1);
  CHECK((shape.curves()[0].point(0) - Point(3, -1) - polar(2, turn)).norm() < 1e-15);
  CHECK(std::abs(shape.area() - 2 * pi * b) < 1e-14);
  CHECK(std::abs(perimeter(shape) - ellipse_perimeter(2, b)) < 1e-13);
  const Point reach(std::hypot(2 * std::cos(turn), b * std::sin(turn)),
                    std::hypot(2 * std::sin(turn), b * std::cos(turn)));
  CHECK((shape.bounds().high - Point(3, -1) - reach).norm() < 1e-14);
  CHECK((shape.bounds().low - Point(3, -1) + reach).norm() < 1e-14);
}

TEST_CASE("A polygon may run either way, and repeat or line up its vertices") {
  std::vector<Point> ell{{1, 0}, {2, 0}, {2, 0}, {2, 1}, {1, 1}, {1, 2}, {0, 2}, {0, 0}, {1, 0}};
  if (GENERATE(false, true)) std::ranges::reverse(ell);
  const Shape sharp = polygon(ell);
  CHECK(sharp.curves().size() == 7);
  CHECK(sharp.curves()[0].point(1) == Point(2, 0));
  CHECK(sharp.area() == 3);
  CHECK(sharp.contains({0.5, 1}));
  CHECK_FALSE(sharp.contains({1.5, 1.5}));
  CHECK_FALSE(sharp.contains({-1, 1}));

  // Five convex corners lose (1 - π/4) r² each, and the reflex one gains as much.
  for (const double r : {1e-7, 0.2, 0.5}) {
    const Shape round = polygon(ell, r);
    CHECK(std::abs(round.area() - 3 + (4 - pi) * r * r) < 1e-14);
    CHECK(std::abs(perimeter(round) - 8 + 6 * (2 - pi / 2) * r) < 1e-14);
  }
}

TEST_CASE("A corner radius that just fits leaves no edge of zero length") {
  const Shape stadium = rectangle({5, 7}, 0.9, 0.3, 1, (0.1 + 0.2) / 2);
  CHECK(stadium.curves().size() == 6);
  CHECK(std::abs(stadium.area() - 0.6 * 0.3 - pi * 0.15 * 0.15) < 1e-14);
  CHECK(rectangle({0, 0}, 2e-9, 2e-9, 0.3, 1e-9).curves().size() == 4);
  const Shape incircle = polygon({{0, 0}, {4, 0}, {0, 3}}, 1);
  CHECK(incircle.curves().size() == 3);
  CHECK(std::abs(incircle.area() - pi) < 1e-14);
  CHECK_THROWS_WITH(polygon({{0, 0}, {4, 0}, {0, 3}}, 1.001), mentions("largest that fits is 1"));
  CHECK_THROWS_WITH(rectangle({0, 0}, 3, 1, 0, 0.6), mentions("largest that fits is 0.5"));
}

TEST_CASE("A spline passes through its knots with continuous curvature") {
  const std::vector<Point> knots{{0, 0}, {2, -0.2}, {2.1, 0}, {3, 2}, {1, 1.5}, {-1, 2}};
  const std::vector<Curve> spans = spline(knots).curves();
  REQUIRE(spans.size() == knots.size());
  const auto jet = [&](int i, double t) {  // with respect to the length of the chord
    return spans[i].path().taylor<2>(t, 1 / (spans[i].point(1) - spans[i].point(0)).norm());
  };
  for (int i = 0; i < 6; ++i) {
    CHECK(spans[i].point(0) == knots[i]);
    for (int k = 0; k <= 2; ++k) CHECK((jet(i, 1)[k] - jet((i + 1) % 6, 0)[k]).norm() < 1e-13);
  }
  const auto error = [](int n) { return pi - spline(regular_polygon(n)).area(); };
  CHECK(std::abs(error(32) / error(64) - 16) < 0.2);
}

TEST_CASE("An outline may have corners and cusps between curves") {
  const Shape half_disc({segment({1, 0}, {-1, 0}), elliptic_arc({0, 0}, 1, 1, pi, 0)});
  CHECK(std::abs(half_disc.area() - pi / 2) < 1e-14);
  const Shape arbelos({elliptic_arc({0, 0}, 3, 3, 0, pi), elliptic_arc({-1, 0}, 2, 2, pi, 0),
                       elliptic_arc({2, 0}, 1, 1, pi, 0)});
  CHECK(std::abs(arbelos.area() - 2 * pi) < 1e-13);
  const Curve shallow = elliptic_arc({0, 0}, 1, 1, 1, 1.1);
  const Shape lens({shallow, segment(shallow.point(1), shallow.point(0))});
  CHECK(std::abs(lens.area() - (0.1 - std::sin(0.1)) / 2) < 1e-16);
  const auto drop = [](double t) { return Point(std::sin(pi * t), std::sin(2 * pi * t)); };
  CHECK(std::abs(Shape({parametric_curve(drop)}).area() - 4.0 / 3) < 1e-14);
}

TEST_CASE("A shape that cannot be is refused with the cause and the place") {
  CHECK_THROWS_WITH(circle({0, 0}, 0), mentions("radius"));
  CHECK_THROWS_WITH(circle({not_a_number, 0}, 1), mentions("center"));
  CHECK_THROWS_WITH(circle({1e15, 0}, 1), mentions("rounding"));
  CHECK_THROWS_WITH(circle({0, 0}, 1e200), mentions("another unit"));
  CHECK_THROWS_WITH(ellipse({0, 0}, 1, 1, not_a_number), mentions("rotation"));
  CHECK_THROWS_WITH(rectangle({0, 0}, 1, -1), mentions("height"));
  CHECK_THROWS_WITH(rectangle({0, 0}, 1, 1, 0, -1), mentions("corner_radius"));
  CHECK_THROWS_WITH(polygon({{0, 0}, {1, 0}}), mentions("at least 3"));
  CHECK_THROWS_WITH(polygon({{0, 0}, {1, not_a_number}, {0, 1}}), mentions("vertex 1"));
  CHECK_THROWS_WITH(polygon({{0, 0}, {0.1, 0.3}, {0.3, 0.9}}), mentions("no area"));
  CHECK_THROWS_WITH(spline({{1, 1}, {1, 1}, {1, 1}}), mentions("no area"));
  CHECK_THROWS_WITH(polygon(regular_polygon(100001)), mentions("at most 100000"));
  CHECK_THROWS_WITH(Shape({elliptic_arc({0, 0}, 1, 1, 0, 6)}), mentions("open"));
  CHECK_THROWS_WITH(Shape(std::vector<Curve>()), mentions("at least one"));

  CHECK_THROWS_WITH(polygon({{0, 0}, {2, 2}, {2, 0}, {0, 2}}), mentions("itself at (1, 1)"));
  CHECK_THROWS_WITH(polygon({{0, 0}, {4, 0}, {4, 2}, {2, 0}, {0, 2}}), mentions("at (2, 0)"));
  CHECK_THROWS_WITH(polygon({{0, 0}, {3, 0}, {2, 0}, {2, 2}}), mentions("itself at (2, 0)"));
  CHECK_THROWS_WITH(spline({{0, 0}, {2, 2}, {2, 0}, {0, 2}}), mentions("itself at (1, 1)"));
  const auto twice = [](double t) { return polar(1, 4 * pi * t); };
  const auto limacon = [](double t) { return polar(0.9 + std::cos(2 * pi * t), 2 * pi * t); };
  CHECK_THROWS_WITH(Shape({parametric_curve(twice)}), mentions("itself"));
  CHECK_THROWS_WITH(Shape({parametric_curve(limacon)}), mentions("itself"));
  const std::vector<Curve> pinched{segment({-1, 0}, {1, 0}), segment({1, 0}, {1, 1}),
                                   elliptic_arc({0, 1}, 1, 1, 0, -pi), segment({-1, 1}, {-1, 0})};
  CHECK_THROWS_WITH(Shape(pinched), mentions("itself"));
}
