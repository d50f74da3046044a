// Bad input, and solves that stop short.
#include <limits>

#include "support/catch.hpp"
#include "support/examples.hpp"

using namespace hyperbem;
using support::mentions;
using support::one_body;
using support::probe_error;

TEST_CASE("Bad arguments are named") {
  constexpr double nan = std::numeric_limits<double>::quiet_NaN();
  const Scene scene = one_body(circle({0, 0}, 1), isotropic(2));
  CHECK_THROWS_WITH(solve(scene, 0, PlaneWave{}), mentions("k0"));
  CHECK_THROWS_WITH(solve(scene, 1e5, PlaneWave{}), mentions("wavelengths"));
  CHECK_THROWS_WITH(solve(scene, 1, LineSource{{0, 1}}), mentions("interface"));
  CHECK_THROWS_WITH(solve(scene, 1, LineSource{{nan, 0}}), mentions("source 0"));
  CHECK_THROWS_WITH(solve(scene, 1, Dipole{{0, 0}, {0, 0}}), mentions("moment"));
  CHECK_THROWS_WITH(solve(scene, 1, std::vector<Source>{}), mentions("sources"));
  CHECK_THROWS_WITH(solve(scene, 1, PlaneWave{}, {.tolerance = nan}), mentions("tolerance"));
  CHECK_THROWS_WITH(solve(scene, 1, PlaneWave{}, {.probes = {{0, nan}}}), mentions("probes"));
  CHECK_THROWS_WITH(solve(Scene(isotropic({2, 0.1})), 1, PlaneWave{}), mentions("lossless"));
  CHECK_THROWS_WITH(solve(one_body(circle({0, 0}, 1), isotropic(-1)), 1, PlaneWave{}),
                    mentions("ill-posed"));
  CHECK_THROWS_AS(solve(scene, 1, PlaneWave{}, {.max_unknowns = 5}), TooLarge);
  CHECK_THROWS_AS(solve(scene, 1, PlaneWave{}, {.max_memory = 1e3}), TooLarge);
}

TEST_CASE("An exception in a user's function reaches the caller") {
  const IncidentField broken{[](const Point&) -> FieldValue { throw std::domain_error("mine"); }};
  CHECK_THROWS_AS(solve(one_body(circle({0, 0}, 1), isotropic(2)), 1, broken), std::domain_error);
}

TEST_CASE("A limit leaves a solution, its error and the reason") {
  const support::Example example = support::example(2);
  const auto check = [&](const SolveOptions& options, Status status) {
    const Solution solution = example.solve(options);
    CHECK(solution.status() == status);
    CHECK(solution.unknowns() <= options.max_unknowns);
    CHECK(probe_error(solution.field(example.probes), example.values) < solution.estimated_error());
  };
  check({.tolerance = 1e-9, .initial_elements = 20, .max_refinements = 1}, Status::max_refinements);
  check({.tolerance = 1e-9, .max_unknowns = 400}, Status::max_unknowns);
  check({.tolerance = 1e-9, .initial_elements = 12, .max_memory = 4e6}, Status::max_memory);
  check({.initial_elements = 8, .progress = [](const Level&) { return false; }}, Status::cancelled);
}

TEST_CASE("A tolerance below rounding stalls") {
  const Solution solution =
      solve(one_body(circle({0, 0}, 1), isotropic(2)), 1, PlaneWave{}, {.tolerance = 1e-17});
  CHECK(solution.status() == Status::stalled);
  CHECK(solution.estimated_error() < 1e-11);
}

TEST_CASE("At its source only the scattered field has a value") {
  const Point at(0, 1.5);
  const Solution solution = solve(one_body(circle({0, 0}, 1), isotropic(2)), 1, LineSource{at});
  CHECK_THROWS_WITH(solution.field(at), mentions("on the source"));
  CHECK(std::abs(1 + 4 * solution.scattered_field(at).imag() - solution.purcell_factor()) < 1e-6);
  CHECK(std::abs(solution.field(Point(0, 1)) - solution.field(Point(0, 1 + 1e-9))) < 1e-4);
}
