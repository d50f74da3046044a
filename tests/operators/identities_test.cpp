#include "hyperbem/adaptivity/refinement.hpp"
#include "hyperbem/geometry/shapes.hpp"
#include "hyperbem/kernels/helmholtz.hpp"
#include "hyperbem/kernels/static.hpp"
#include "hyperbem/operators/boundary_operators.hpp"
#include "hyperbem/operators/volume.hpp"
#include "support/catch.hpp"
#include "support/numbers.hpp"

using namespace hyperbem;
using support::mentions;
using support::relative_error;

namespace {

using Smooth = LegendreElement<10>;

std::vector<Shape> bodies() { return {ellipse({0, 0}, 1, 0.6, 0.3), rectangle({0, 0}, 1.6, 1)}; }

Vector ones(const Space& space) {
  Vector u = Vector::Zero(space.trace_size());
  for (int i = 0; i < space.mesh().size(); ++i) u[space.dofs(i)[0]] = 1;
  return u;
}

double largest(const Matrix& matrix) { return matrix.cwiseAbs().maxCoeff<Eigen::PropagateNaN>(); }

/// u = exp(iκx), with κ² ε_xx / det ε = k₀²: a solution in any medium.
struct Wave {
  Permittivity eps;
  double k0;

  FieldValue operator()(const Point& x) const {
    const Complex rate = Complex(0, k0) * std::sqrt(determinant(eps) / eps.xx);
    return {std::exp(rate * x.x()), {rate * std::exp(rate * x.x()), 0}};
  }

  [[nodiscard]] Vector traces(const Space& space) const {
    return l2_projection(space, [&](int panel, double t) {
      const Point x = space.mesh()[panel].point(t);
      const Point n = space.mesh()[panel].normal(t);
      const FieldValue u = (*this)(x);
      return Trace{x, u.value,
                   u.gradient.x() * (eps.xx * n.x() + eps.xy * n.y()) / determinant(eps)};
    });
  }
};

}  // namespace

TEST_CASE("The static double layer of 1 is -1 inside, -1/2 on the boundary and 0 outside") {
  for (const Shape& shape : bodies()) {
    const Space space(Mesh(Partition({shape}), 12), LegendreElement<2>{});
    for (const Permittivity& eps : support::media()) {
      const StaticKernel kernel(eps);
      const auto potential = [&](const auto& x) {
        return double_layer_potential(space, kernel, ones(space), x).value;
      };
      CHECK(std::abs(potential(Point(0.3, 0.1)) + 1.0) < 1e-9);
      CHECK(std::abs(potential(Point(1.3, 0.4))) < 1e-9);
      CHECK(std::abs(potential(BoundaryLimit{3, 0.4, Side::inside}) + 1.0) < 1e-9);
      CHECK(std::abs(potential(BoundaryLimit{3, 0.4, Side::outside})) < 1e-9);
      CHECK(largest((double_layer(space, kernel) + mass(space) / 2) * ones(space)) < 1e-9);
    }
  }
}

TEST_CASE("That holds at any loss, along the cone, and deep in any corner") {
  const Partition triangle({polygon({{0, 0}, {1, 0}, {0.4, 0.4}})});
  const int corner = GENERATE(0, 1, 2);
  const bool one_sided = GENERATE(false, true);
  const Mesh mesh =
      Mesh(triangle, 6).refined([&](int, const Panel& panel, std::vector<Panel>& out) {
        const int side = panel.nodes[0] == corner || one_sided ? 0 : 1;
        detail::append_layers(panel, side, panel.nodes[side] == corner ? 50 : 0, 0.3, 0, out);
      });
  const Space space(mesh, Linear{});
  for (const double loss : {1e-2, 1e-5}) {
    const StaticKernel kernel({.xx = {-1, loss}, .yy = {1, loss}});
    CHECK(largest((double_layer(space, kernel) + mass(space) / 2) * ones(space)) < 1e-8);
  }
}

TEST_CASE("The traces of a solution satisfy both boundary equations and Green's formula") {
  for (const Shape& shape : bodies()) {
    const Space space(Mesh(Partition({shape}), 14), Smooth{});
    for (const Permittivity& eps : support::media()) {
      const Wave wave{eps, 1.3};
      const HelmholtzKernel kernel(eps, wave.k0);
      const Vector x = wave.traces(space);
      const Vector u = x.head(space.trace_size());
      const Vector flux = x.tail(space.flux_size());
      const BoundaryOperators on = boundary_operators(space, kernel);
      const Matrix half = mass(space) / 2;
      CHECK(largest(on.single_layer * flux - (on.double_layer + half) * u) < 1e-8);
      CHECK(largest(Matrix((on.double_layer - half).transpose()) * flux - on.hypersingular * u) <
            1e-8);

      const auto green = [&](const auto& at) {
        FieldValue sum = single_layer_potential(space, kernel, flux, at);
        return sum += -1.0 * double_layer_potential(space, kernel, u, at);
      };
      const auto check = [&](const FieldValue& found, const FieldValue& exact) {
        CHECK(std::abs(found.value - exact.value) < 1e-8);
        CHECK((found.gradient - exact.gradient).norm() < 1e-6);
      };
      const Point foot = space.mesh()[5].point(0.3);
      for (const double distance : {0.2, 1e-3, 1e-9}) {
        const Point step = distance * space.mesh()[5].normal(0.3);
        check(green(Point(foot - step)), wave(foot - step));
        check(green(Point(foot + step)), {});
      }
      check(green(BoundaryLimit{5, 0.3, Side::inside}), wave(foot));
      check(green(BoundaryLimit{5, 0.3, Side::outside}), {});
    }
  }
}

TEST_CASE("Each layer jumps as the paper's lemmas say") {
  const Space space(Mesh(Partition({bodies()[0]}), 9), LegendreElement<3>{});
  const Permittivity eps = support::media().back();
  const HelmholtzKernel kernel(eps, 2);
  const Vector x = Vector::LinSpaced(space.size(), 1, 30).array().sin();
  const Trace density = space.evaluate(x, 4, -0.6);
  const auto jump = [&](const auto& potential) {
    FieldValue change = potential(BoundaryLimit{4, -0.6, Side::outside});
    change += -1.0 * potential(BoundaryLimit{4, -0.6, Side::inside});
    const ComplexVector flux = detail::Cone(eps).conormal(change.gradient);
    return std::pair(change.value, flux.cwiseProduct(space.mesh()[4].normal(-0.6)).sum());
  };
  const auto single = jump([&](const BoundaryLimit& at) {
    return single_layer_potential(space, kernel, x.tail(space.flux_size()), at);
  });
  const auto dipole = jump([&](const BoundaryLimit& at) {
    return double_layer_potential(space, kernel, x.head(space.trace_size()), at);
  });
  CHECK(std::abs(single.first) < 1e-9);
  CHECK(relative_error(single.second, -density.flux) < 1e-9);
  CHECK(relative_error(dipole.first, density.u) < 1e-9);
  CHECK(std::abs(dipole.second) < 1e-8);
  CHECK_THROWS_WITH(single_layer_potential(space, kernel, x, Point(0, 0)), mentions("density"));
}

TEST_CASE("Root-aware quadrature agrees with Lobatto's") {
  for (const Shape& shape : bodies()) {
    const Space space(Mesh(Partition({shape}), 10), LegendreElement<2>{});
    const HelmholtzKernel kernel(rotated({.xx = {-2, 0.05}, .yy = {1, 0.05}}, 0.2), 3);
    const BoundaryOperators ours = boundary_operators(space, kernel);
    const BoundaryOperators theirs = boundary_operators(space, kernel, {Quadrature::lobatto});
    CHECK(ours.double_layer != theirs.double_layer);
    CHECK(largest(ours.single_layer - theirs.single_layer) < 1e-9);
    CHECK(largest(ours.double_layer - theirs.double_layer) < 1e-9);
    CHECK(largest(ours.hypersingular - theirs.hypersingular) < 1e-9);
  }
}

TEST_CASE("The volume potential inverts the equation") {
  // With w = (1 - r²)⁴ in the unit disc and f = ∇·A∇w + k₀²w, Pf is -w.
  const Permittivity eps{.xx = {-2, 0.1}, .yy = {1, 0.05}};
  const auto f = [&](const Point& x) {
    const double b = 1 - x.squaredNorm();
    const auto second = [&](double along) { return 48 * along * along * b * b - 8 * b * b * b; };
    return second(x.x()) / eps.yy + second(x.y()) / eps.xx + 4 * std::pow(b, 4);
  };
  for (const Point& x : {Point(0.3, -0.2), Point(1.5, 0.9)}) {
    const double b = std::max(0.0, 1 - x.squaredNorm());
    const FieldValue found = volume_potential(HelmholtzKernel(eps, 2), {{0, 0}, 1, f}, x, 1e-9);
    CHECK(std::abs(found.value + std::pow(b, 4)) < 1e-8);
    CHECK((found.gradient - 8 * b * b * b * x.cast<Complex>()).norm() < 1e-7);
  }
}
