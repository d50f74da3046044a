#include "hyperbem/geometry/partition.hpp"

#include <algorithm>
#include <boost/math/quadrature/gauss.hpp>
#include <cmath>
#include <functional>
#include <limits>
#include <map>
#include <random>
#include <set>
#include <utility>
#include <vector>

#include "hyperbem/geometry/shapes.hpp"
#include "support/catch.hpp"

using namespace hyperbem;
using detail::count;
using detail::pi;

namespace {

Point polar(double radius, double angle) {
  return radius * Point(std::cos(angle), std::sin(angle));
}

/// Makes shapes in a frame that is scaled, turned and moved, which must change nothing.
struct Frame {
  double scale = 1, turn = 0;
  Point origin = Point::Zero();

  [[nodiscard]] Point at(const Point& p) const {
    return origin + p.x() * polar(scale, turn) - p.y() * detail::right_normal(polar(scale, turn));
  }
  [[nodiscard]] Shape oval(const Point& center, double a, double b, double angle = 0) const {
    return ellipse(at(center), scale * a, scale * b, turn + angle);
  }
  [[nodiscard]] Shape disc(const Point& center, double r) const {
    return circle(at(center), scale * r);
  }
  [[nodiscard]] Shape block(const Point& center, double width, double height, double r = 0) const {
    return rectangle(at(center), scale * width, scale * height, turn, scale * r);
  }
  [[nodiscard]] std::vector<Point> all(std::vector<Point> points) const {
    for (Point& point : points) point = at(point);
    return points;
  }
  /// In units of the scale.
  [[nodiscard]] double rounding() const { return 1e-13 * (1 + origin.norm() / scale); }
};

std::vector<Frame> frames() {
  return {{}, {1, pi / 2}, {1e-9, 0.3, {2e-9, 1e-9}}, {3, -2, {1e5, -3e5}}};
}

/// Green's theorem on each region's interfaces, in units of the frame.
std::vector<double> region_areas(const Partition& partition, const Frame& frame) {
  std::vector<double> areas(partition.region_count());
  for (const Interface& side : partition.interfaces()) {
    const auto moment = [&](double t) {
      return detail::cross(side.curve.point(t) - frame.origin, side.curve.derivative(t)) / 2;
    };
    const double area = boost::math::quadrature::gauss<double, 30>::integrate(moment, 0.0, 1.0);
    areas[side.inside] += area / (frame.scale * frame.scale);
    areas[side.outside] -= area / (frame.scale * frame.scale);
  }
  return areas;
}

/// Boundaries are closed, have no slivers, and have on each side the region that they name.
void check_structure(const Partition& partition, const Frame& frame) {
  std::map<std::pair<int, int>, int> balance;
  for (const Interface& side : partition.interfaces()) {
    REQUIRE(side.inside > side.outside);
    REQUIRE(side.curve.point(0) == partition.vertices()[side.start]);
    REQUIRE(side.curve.point(1) == partition.vertices()[side.end]);
    ++balance[{side.inside, side.start}];
    --balance[{side.inside, side.end}];
    --balance[{side.outside, side.start}];
    ++balance[{side.outside, side.end}];
    const Point tangent = side.curve.derivative(0.43);
    REQUIRE(tangent.norm() > 1e-7 * frame.scale);
    const Point step =
        10 * frame.rounding() * frame.scale * detail::right_normal(tangent.normalized());
    if (partition.nearest(side.curve.point(0.43) + step).distance < 0.9 * step.norm() ||
        partition.nearest(side.curve.point(0.43) - step).distance < 0.9 * step.norm()) {
      REQUIRE(tangent.norm() < 1e-2 * frame.scale);  // only in the tip of a cusp
      continue;
    }
    REQUIRE(partition.region_at(side.curve.point(0.43) - step) == side.inside);
    REQUIRE(partition.region_at(side.curve.point(0.43) + step) == side.outside);
  }
  REQUIRE(std::ranges::all_of(balance, [](const auto& entry) { return entry.second == 0; }));
}

Partition checked(const Frame& frame, const std::vector<Shape>& shapes, int vertices,
                  int interfaces, const std::vector<double>& areas) {
  CAPTURE(frame.scale, frame.turn, vertices, interfaces, areas);
  Partition partition(shapes);
  check_structure(partition, frame);
  CHECK(count(partition.vertices()) == vertices);
  CHECK(count(partition.interfaces()) == interfaces);
  const std::vector<double> found = region_areas(partition, frame);
  for (int i = 0; i < count(areas); ++i) {
    CHECK(std::abs(found[i + 1] - areas[i]) < frame.rounding());
  }
  return partition;
}

bool has_vertex(const Partition& partition, const Frame& frame, const Point& point) {
  return std::ranges::any_of(partition.vertices(), [&](const Point& vertex) {
    return (vertex - frame.at(point)).norm() < frame.rounding() * frame.scale / 10;
  });
}

/// Random ellipses and rounded rectangles, with their own formulas for what lies inside.
struct RandomScene {
  std::vector<Shape> shapes;
  std::vector<std::function<bool(Point)>> holds;

  /// On a grid, nearly every meeting of two outlines is degenerate.
  RandomScene(std::mt19937& random, const Frame& frame, bool on_grid, bool curved) {
    const auto draw = [&](int steps) {
      const int parts = on_grid ? 1 : 100000;
      return 0.1 * static_cast<double>(random() % (steps * parts)) / parts;
    };
    for (int i = 0; i < 6; ++i) {
      const Point center{draw(5), draw(5)};
      const Point half{0.1 + draw(3), 0.1 + draw(3)};
      if (curved && random() % 2 == 0) {
        shapes.push_back(frame.oval(center, half.x(), half.y()));
        holds.emplace_back(
            [=](const Point& p) { return (p - center).cwiseQuotient(half).norm() < 1; });
        continue;
      }
      const double r = curved ? std::min(draw(3), half.minCoeff()) : 0;
      shapes.push_back(frame.block(center, 2 * half.x(), 2 * half.y(), r));
      holds.emplace_back([=](const Point& p) {
        return (((p - center).cwiseAbs() - half).array() + r).max(0.0).matrix().norm() <= r;
      });
    }
  }

  [[nodiscard]] int region_at(const Point& point) const {
    int region = count(holds);
    while (region > 0 && !holds[region - 1](point)) --region;
    return region;
  }
};

}  // namespace

TEST_CASE("No bodies leave only the background") {
  const Partition partition;
  CHECK(partition.region_count() == 1);
  CHECK(partition.interfaces().empty());
  CHECK(partition.region_at({1, 2}) == 0);
  CHECK(partition.nearest({1, 2}).interface == -1);
  CHECK_THROWS_AS(partition.region_at({std::nan(""), 0}), InvalidArgument);
}

TEST_CASE("Bodies apart, nested and covered keep their own curves") {
  const Frame f = GENERATE(from_range(frames()));
  const Partition p = checked(
      f, {f.disc({0.5, 0}, 0.3), f.oval({0, 0}, 2, 1), f.block({0, 0}, 1, 1), f.disc({4, 0}, 1)}, 6,
      6, {0, 2 * pi - 1, 1, pi});
  CHECK(has_vertex(p, f, {2, 0}));
  CHECK(p.interfaces()[1].outside == 2);
  // What touches a body from below leaves no mark on it.
  checked(f, {f.disc({0, 0}, 1), f.block({0, 0}, 2, 2)}, 4, 4, {0, 4});
  checked(f, {f.block({0, 0}, 1.2, 1.6), f.disc({0, 0}, 1)}, 1, 1, {0, pi});
}

TEST_CASE("Curved outlines cross where the closed forms say") {
  const Frame f = GENERATE(from_range(frames()));
  const Partition lens =
      checked(f, {f.disc({0, 0}, 1), f.disc({1, 0}, 1)}, 2, 3, {pi / 3 + std::sqrt(0.75), pi});
  CHECK(has_vertex(lens, f, {0.5, std::sqrt(0.75)}));
  CHECK(has_vertex(lens, f, {0.5, -std::sqrt(0.75)}));
  const Partition cross = checked(f, {f.oval({0, 0}, 2, 1), f.oval({0, 0}, 1, 2)}, 4, 6,
                                  {2 * pi - 8 * std::atan(0.5), 2 * pi});
  CHECK(has_vertex(cross, f, Point(-2, 2) / std::sqrt(5)));
  // Three circles through one point.
  const Partition flower = checked(f,
                                   {f.disc(polar(1, 1), 1), f.disc(polar(1, 1 + 2 * pi / 3), 1),
                                    f.disc(polar(1, 1 - 2 * pi / 3), 1)},
                                   4, 6, {pi / 3 + std::sqrt(3), 2 * pi / 3 + std::sqrt(0.75), pi});
  CHECK(has_vertex(flower, f, {0, 0}));
}

TEST_CASE("Straight edges are shared whole or in part, whatever the rounding") {
  const Frame f = GENERATE(from_range(frames()));
  checked(f, {f.block({0.15, 0}, 0.3, 1), f.block({0.1 + 0.2 + 0.5, 0}, 1, 1)}, 6, 7, {0.3, 1});
  checked(f, {f.block({0, -1}, 4, 2), f.block({0, 0.5}, 1, 1)}, 8, 9, {8, 1});
  checked(f, {f.block({0, 0.5}, 1, 1), f.block({0, -1}, 4, 2)}, 8, 9, {1, 8});
  checked(f, {f.block({0, -1}, 4, 2), f.block({0, -0.5}, 1, 1)}, 8, 9, {7, 1});
  checked(f, {f.block({0, 0}, 1, 1), f.block({1, 1}, 1, 1)}, 7, 8, {1, 1});
  checked(f, {f.block({0, 0}, 4, 1), f.block({0, 0}, 1, 4)}, 12, 14, {3, 4});
  std::vector<Point> tip = f.all({{0.3, 0}, {1, 1}, {0, 1}});
  for (int i = 0; i < 4; ++i) {
    checked(f, {f.block({0, -1}, 4, 2), polygon(tip)}, 7, 8, {8, 0.5});
    std::swap(tip[i % 2], tip[2]);
  }
}

TEST_CASE("Coincident curved outlines give one interface") {
  const Frame f = GENERATE(from_range(frames()));
  checked(f, {f.disc({0, 0}, 1), f.disc({0, 0}, 1)}, 1, 1, {0, pi});
  checked(f, {f.oval({0, 0}, 2, 1), f.oval({0, 0}, 1, 2, pi / 2)}, 1, 1, {0, 2 * pi});
  checked(f, {f.block({0, 0}, 3, 2, 0.5), f.block({0, 0}, 3, 2, 0.5)}, 8, 8, {0, 5 + pi / 4});
  const Shape half({elliptic_arc(f.origin, f.scale, f.scale, 1, 1 + pi, f.turn),
                    segment(f.at(polar(-1, 1)), f.at(polar(1, 1)))});
  checked(f, {f.disc({0, 0}, 1), half}, 2, 3, {pi / 2, pi / 2});
  checked(f, {half, f.disc({0, 0}, 1)}, 1, 1, {0, pi});
  const Shape fitted({parametric_curve([&](double t) { return f.at(polar(1, 2 - 2 * pi * t)); })});
  checked(f, {fitted, f.disc({0, 0}, 1)}, 1, 1, {0, pi});
}

TEST_CASE("A tangent contact is one vertex, and a narrow gap stays a gap") {
  const Frame f = GENERATE(from_range(frames()));
  const Shape slab = f.block({0, -2}, 6, 4);
  CHECK(has_vertex(checked(f, {slab, f.disc({0.3, 1}, 1)}, 5, 6, {24, pi}), f, {0.3, 0}));
  CHECK(has_vertex(checked(f, {slab, f.disc({0.3, -1}, 1)}, 5, 6, {24 - pi, pi}), f, {0.3, 0}));
  checked(f, {slab, f.block({0, 1}, 3, 2, 0.5)}, 12, 13, {24, 5 + pi / 4});
  checked(f, {f.disc({0, 0}, 1), f.disc(polar(3, 1), 2)}, 1, 2, {pi, 4 * pi});
  checked(f, {f.disc({0, 0}, 2), f.disc(polar(1, 1), 1)}, 1, 2, {3 * pi, pi});
  checked(f, {f.oval({0, 0}, 2, 1), f.disc({1.5, 0}, 0.5)}, 1, 2,
          {1.75 * pi, pi / 4});  // osculating

  checked(f, {slab, f.disc({0.3, 1 + 1e-6}, 1)}, 5, 5, {24, pi});
  checked(f, {slab, f.block({0, 0.5 + 1e-6}, 1, 1)}, 8, 8, {24, 1});
  checked(f, {f.disc({0, 0}, 1), f.disc({0, 0}, 1 - 1e-6)}, 2, 2, {pi * (2e-6 - 1e-12)});
  const double angle = 2 * std::acos(1 - 1e-6);
  checked(f, {slab, f.disc({0.3, 1 - 1e-6}, 1)}, 6, 7, {24 - (angle - std::sin(angle)) / 2, pi});
}

TEST_CASE("Boundaries close at every distance near the tolerance") {
  const Frame f{1, 0.3};
  for (int i = -30; i <= 30; ++i) {
    const double d = std::copysign(4e-12 * std::pow(1.15, std::abs(i)), i);
    CAPTURE(d);
    const Partition partition({f.block({0, -1}, 4, 2), f.block({1.5 + d, 0.5 + d}, 1, 1, 0.25),
                               f.disc({0, 1 + d}, 1), f.disc({d, 1}, 1),
                               f.block({-1, d - 0.5}, 2, 1)});
    const std::vector<double> areas = region_areas(partition, f);
    CHECK(std::abs(areas[1] - 6) + std::abs(areas[3]) + std::abs(areas[4] - pi) < 1e-7);

    // Two edges that end on the same corners are one interface, even if the corner of a hidden
    // body is near enough to cut only one of them.
    const Partition snapped({f.block({-1.8 * d - 0.25, 0}, 0.5, 0.5), f.block({-0.5, 0}, 1, 1),
                             f.block({-0.5 - d, 0}, 1, 1)});
    std::set<std::pair<int, int>> ends;
    for (const Interface& side : snapped.interfaces()) {
      CHECK(ends.insert(std::minmax(side.start, side.end)).second);
    }
  }
}

TEST_CASE("The nearest point is no further than any sampled one") {
  const Partition partition({ellipse({0, 0}, 2, 0.5, 0.2), rectangle({2, 1}, 2, 2, 0.5, 0.3),
                             spline({{-2, 0}, {-1, 1}, {-2, 3}, {-2.2, 1}, {-4, 1}})});
  std::vector<Point> samples;
  for (const Interface& side : partition.interfaces()) {
    for (int i = 0; i <= 300; ++i) samples.push_back(side.curve.point(i / 300.0));
  }
  for (int i = 0; i < 200; ++i) {
    const Point point = polar(0.02 * i, 2.4 * i);
    const BoundaryPoint found = partition.nearest(point);
    double sampled = std::numeric_limits<double>::infinity();
    for (const Point& sample : samples) sampled = std::min(sampled, (sample - point).norm());
    CHECK(found.distance <= sampled + 1e-14);
    const Point at = partition.interfaces()[found.interface].curve.point(found.t);
    CHECK((found.at - at).norm() + std::abs(found.distance - (at - point).norm()) < 1e-14);
  }
  const Partition disc({circle({0, 0}, 1)});
  CHECK((disc.nearest(polar(0.01, 2)).at - polar(1, 2)).norm() < 1e-13);
  CHECK(std::abs(disc.nearest({0, 0}).distance - 1) < 1e-15);
}

TEST_CASE("Points 1e-13 from a curved boundary fall on the right side") {
  const Shape disc = circle({0, 0}, 1);
  const Partition partition({disc});
  for (int i = 0; i < 192; ++i) {
    for (const double offset : {-1e-9, -1e-13, 1e-13, 1e-9}) {
      const Point point = polar(1 + offset, 2 * pi * i / 192);
      CHECK(disc.contains(point) == (offset < 0));
      CHECK(partition.region_at(point) == (offset < 0 ? 1 : 0));
    }
  }
}

TEST_CASE("Random scenes agree with point sampling in every frame") {
  const bool on_grid = GENERATE(true, false);
  const bool curved = GENERATE(false, true);
  const int seed = GENERATE(range(0, 6));
  CAPTURE(on_grid, curved, seed);
  std::mt19937 random(seed);
  std::mt19937 same = random;
  const Frame frame = frames()[1 + seed % 3];
  const RandomScene scene(random, {}, on_grid, curved);
  const Partition plain(scene.shapes);
  check_structure(plain, {});
  std::vector<double> areas = region_areas(plain, {});
  const Partition moved =
      checked(frame, RandomScene(same, frame, on_grid, curved).shapes, count(plain.vertices()),
              count(plain.interfaces()), {areas.begin() + 1, areas.end()});

  constexpr int n = 987;  // a Fibonacci lattice over the square from -0.4 to 0.9
  int wrong = 0;
  for (int i = 0; i < n; ++i) {
    const Point point = 1.3 * Point(i + 0.318, 610 * i % n + 0.577) / n - Point(0.4, 0.4);
    const int region = scene.region_at(point);
    areas[region] -= 1.3 * 1.3 / n;
    if (plain.region_at(point) != region || moved.region_at(frame.at(point)) != region) ++wrong;
  }
  CHECK(wrong == 0);
  for (int region = 1; region < count(areas); ++region) CHECK(std::abs(areas[region]) < 0.02);
}
