// Whether a converged result is within its tolerance.
#include "support/catch.hpp"
#include "support/examples.hpp"
#include "support/numbers.hpp"

using namespace hyperbem;
using support::Draw;
using support::probe_error;

namespace {

Permittivity random_medium(Draw& draw) {
  const double a = draw.logarithmic(0.5, 5);
  const double b = draw.logarithmic(0.5, 5);
  const double loss = draw.logarithmic(0.02, 0.2);
  const std::array<Permittivity, 4> kinds{{{.xx = {-a, a * loss}, .yy = {b, 0.01}},
                                           {.xx = b, .yy = {-a, a * loss}},
                                           {.xx = 1 + a, .yy = 1 + b},
                                           isotropic({-4 - a, 5 * loss})}};
  const Permittivity& eps = kinds[draw.below(4)];
  return rotated(eps, draw.uniform(0, 3));
}

/// Within `size` of the origin, and holding the disc of a quarter of that.
Shape random_shape(Draw& draw, double size) {
  const double aspect = draw.uniform(0.4, 1);
  const double angle = draw.uniform(0, 3);
  const int kind = draw.below(3);
  if (kind == 0) return ellipse({0, 0}, size, aspect * size, angle);
  if (kind == 1) return rectangle({0, 0}, 1.4 * size, 1.4 * aspect * size, angle, 0.1 * size);
  std::vector<Point> knots;
  knots.reserve(6);
  for (int i = 0; i < 6; ++i) {
    const Point way(std::cos(60 * degree * i), std::sin(60 * degree * i));
    knots.emplace_back(size * draw.uniform(0.6, 0.9) * way);
  }
  return spline(knots);
}

Point random_point(Draw& draw, double radius) {
  const double angle = draw.uniform(0, 7);
  return radius * Point(std::cos(angle), std::sin(angle));
}

/// The field of a source beyond each side of the boundary, and the jumps between the two.
struct Manufactured {
  HelmholtzKernel inside;
  HelmholtzKernel outside;
  Point inner_source;
  Point outer_source;

  [[nodiscard]] JumpData jumps() const {
    const auto flux = [](const HelmholtzKernel& kernel, const PointPair& pair,
                         const Point& normal) {
      const detail::Cone cone(kernel.permittivity());
      return cone.conormal(kernel(pair).target_gradient).cwiseProduct(normal).sum();
    };
    return {.u = [*this](const Point& x, const Point&) { return exact(x, true) - exact(x, false); },
            .flux =
                [=, *this](const Point& x, const Point& normal) {
                  return flux(inside, {x, outer_source}, normal) -
                         flux(outside, {x, inner_source}, normal);
                }};
  }

  [[nodiscard]] Complex exact(const Point& x, bool within) const {
    return within ? inside({x, outer_source}).value : outside({x, inner_source}).value;
  }
};

}  // namespace

TEST_CASE("The paper's examples reach each tolerance") {
  const support::Example example = support::example(GENERATE(1, 2, 3, 4));
  for (const double tolerance : {1e-2, 1e-4}) {
    const Solution solution = example.solve({.tolerance = tolerance});
    CHECK(solution.converged());
    CHECK(probe_error(solution.field(example.probes), example.values) < solution.estimated_error());
  }
}

TEST_CASE("They reach eight digits within 4000 unknowns", "[slow]") {
  const support::Example example = support::example(GENERATE(1, 2, 3, 4));
  const Solution solution = example.solve({.tolerance = 1e-8, .max_unknowns = 4000});
  CHECK(solution.converged());
  CHECK(probe_error(solution.field(example.probes), example.values) < 1e-8);
}

TEST_CASE("Random manufactured solutions are found within the tolerance") {
  const int seed = GENERATE(range(0, 12));
  CAPTURE(seed);
  Draw draw(seed);
  const double size = draw.logarithmic(1e-7, 1e3);
  const double k0 = draw.logarithmic(0.1, 4) / size;
  const Permittivity eps = random_medium(draw);
  const Shape shape = random_shape(draw, size);
  const Manufactured made{
      {eps, k0}, {{}, k0}, random_point(draw, 0.2 * size), random_point(draw, 1.3 * size)};
  const std::vector<Point> probes{random_point(draw, 0.1 * size), random_point(draw, 1.1 * size)};
  const double tolerance = draw.logarithmic(1e-8, 1e-3);
  const Solution solution = solve(support::one_body(shape, eps), k0, made.jumps(),
                                  {.tolerance = tolerance, .probes = probes});
  CHECK(solution.converged());
  CHECK(probe_error(solution.field(probes),
                    {made.exact(probes[0], true), made.exact(probes[1], false)}) < tolerance);
}

TEST_CASE("Random scenes agree with far finer solutions", "[slow]") {
  const int seed = GENERATE(range(100, 140));
  CAPTURE(seed);
  Draw draw(seed);
  const double size = draw.logarithmic(1e-7, 1e3);
  const double k0 = draw.logarithmic(0.05, 12) / size;
  const Permittivity eps = random_medium(draw);
  const Scene scene = support::one_body(random_shape(draw, size), eps);
  const Point at = random_point(draw, (seed % 2 == 0 ? 0.2 : 1.1) * size);
  const std::array<Source, 3> sources{LineSource{at}, Dipole{at, {0.6, 1}}, PlaneWave{1}};
  const std::vector<Point> probes{random_point(draw, 0.5 * size), random_point(draw, 0.9 * size)};
  const auto solve_to = [&](double tolerance) {
    return solve(scene, k0, sources[seed % 3], {.tolerance = tolerance, .probes = probes});
  };
  const double tolerance = draw.logarithmic(1e-5, 1e-2);
  const Solution solution = solve_to(tolerance);
  const Solution finer = solve_to(tolerance / 1000);
  CHECK((solution.converged() && finer.converged()));
  CHECK(probe_error(solution.field(probes), finer.field(probes)) < tolerance);
  if (solution.has_purcell_factor()) {
    CHECK(support::relative_error(solution.purcell_factor(), finer.purcell_factor()) < tolerance);
  }
}

TEST_CASE("A coarse mesh that misses the thin rays does not pass") {
  const Scene scene =
      support::one_body(ellipse({0, 0}, 2, 1), {.xx = {-2, 0.002}, .yy = {1, 0.002}});
  const Solution solution =
      solve(scene, 1, LineSource{{0.3, 0.1}},
            {.tolerance = 1e-2, .probes = {{0, 3}}, .initial_elements = 8, .max_refinements = 1});
  CHECK(solution.status() == Status::max_refinements);
}

TEST_CASE("P1/P0 converges at its orders, in both formulations") {
  const Permittivity eps{.xx = {-2, 1}, .yy = {1, 0.5}};
  const Manufactured made{{eps, 1}, {{}, 1}, {0.1, 0}, {3, 0.5}};
  const Scene scene = support::one_body(ellipse({0, 0}, 1, 0.7), eps);
  const Formulation formulation = GENERATE(Formulation::symmetric, Formulation::difference);
  const auto errors = [&](int elements) {
    const Solution solution = solve<Linear>(scene, 1, made.jumps(),
                                            {.tolerance = 1e-8,
                                             .formulation = formulation,
                                             .initial_elements = elements,
                                             .max_refinements = 0});
    Eigen::Array2d worst(0, 0);
    for (int i = 0; i < solution.mesh().size(); ++i) {
      const Trace at = solution.trace(i, 0.9);
      const ComplexVector gradient = made.outside({at.at, made.inner_source}).target_gradient;
      const Complex flux = gradient.cwiseProduct(solution.mesh()[i].normal(0.9)).sum();
      worst = worst.max(
          Eigen::Array2d(std::abs(at.u - made.exact(at.at, false)), std::abs(at.flux - flux)));
    }
    return worst;
  };
  const Eigen::Array2d orders = (errors(32) / errors(64)).log() / std::log(2);
  CHECK(std::abs(orders[0] - 2) < 0.2);
  CHECK(std::abs(orders[1] - 1) < 0.2);
}

TEST_CASE("P1/P0 stops within its tolerance too") {
  const support::Example example = support::example(2);
  const Solution solution = example.solve<Linear>({.tolerance = 1e-2});
  CHECK(solution.converged());
  CHECK(probe_error(solution.field(example.probes), example.values) < 1e-2);
}
