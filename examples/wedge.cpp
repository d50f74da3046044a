// Example 5 of the paper: a hyperbolic wedge focuses a wave into its tip, which swallows it.
//   wedge [FOLDER]    also writes the field there; `python3 examples/plot.py FOLDER` draws it
#include <algorithm>
#include <vector>

#include "tables.hpp"

namespace hb = hyperbem;

namespace {

const hb::LineSource source{{0.1, 0.1}};

std::vector<hb::Point> probes() { return {{0.4, 0.06}, {0.8, 0.02}, {0.5, 0.2}}; }

hb::Scene wedge(double loss, double corner_radius = 0) {
  hb::Scene scene;
  scene.add(hb::polygon({{0, 0}, {1, 0}, {0, 0.2}}, corner_radius),
            hb::Permittivity{.xx = {-3, loss}, .yy = 2});
  return scene;
}

hb::Solution solve(const hb::Scene& scene, double tolerance) {
  return hb::solve(scene, /*k0=*/1, source, {.tolerance = tolerance, .probes = probes()});
}

/// The largest difference at the probes, against the largest value.
double difference(const hb::Solution& solution, const hb::Solution& reference) {
  double miss = 0;
  double size = 0;
  for (const hb::Point& x : probes()) {
    miss = std::max(miss, std::abs(solution.field(x) - reference.field(x)));
    size = std::max(size, std::abs(reference.field(x)));
  }
  return miss / size;
}

hb::Complex tip_exponent(const hb::Solution& solution) {
  const auto decay = [](const hb::Corner& corner) { return corner.exponents[0].real(); };
  return std::ranges::min(solution.corners(), {}, decay).exponents[0];
}

void print_papers_run(const hb::Solution& reference) {
  std::printf("\nThe paper's run has NOT converged: its mesh ends, and reflects the wave.\n");
  std::printf("%6s | %8s %8s %15s | %s\n", "M", "h max", "h min", "adaptive error", "uniform");
  for (int level = 0; level < 4; ++level) {
    const hb::Solution adaptive = paper::solve(wedge(0.03), 1, source, 220, level);
    const hb::Level& mesh = adaptive.levels().back();
    const hb::Solution uniform = paper::solve(wedge(0.03), 1, source, mesh.elements, 0);
    std::printf("%6d | %8.4f %8.4f %15.3f | %7.3f\n", mesh.elements, mesh.h_max, mesh.h_min,
                difference(adaptive, reference), difference(uniform, reference));
  }
}

void print_rounded_tips(double loss, const hb::Solution& sharp) {
  const double power = 2 * tip_exponent(sharp).real();
  std::printf(
      "\nAt Im eps = %g, the wave that a rounded tip returns is at most about radius^%.2f.\n", loss,
      power);
  std::printf("%8s %16s %12s\n", "radius", "off the sharp by", "that power");
  for (const double radius : {1e-2, 1e-4, 1e-6, 1e-8}) {
    std::printf("%8.0e %16.4f %12.4f\n", radius,
                difference(solve(wedge(loss, radius), 1e-3), sharp), std::pow(radius, power));
  }
}

}  // namespace

int main(int argc, char** argv) {
  const hb::Solution sharp = solve(wedge(0.03), 1e-3);
  const hb::Complex lambda = tip_exponent(sharp);
  std::printf("At the tip u ~ r^(%.4f%+.4fi). With an absorber there, %td unknowns reach %.0e:\n",
              lambda.real(), lambda.imag(), sharp.unknowns(), sharp.estimated_error());
  for (const hb::Point& x : probes()) {
    const hb::Complex u = sharp.field(x);
    std::printf("  u(%g, %g) = %.4f%+.4fi\n", x.x(), x.y(), u.real(), u.imag());
  }
  print_papers_run(sharp);
  print_rounded_tips(0.03, sharp);
  print_rounded_tips(0.2, solve(wedge(0.2), 1e-4));
  if (argc > 1) hb::write_solution(argv[1], sharp, {{-0.1, -0.08}, {1.1, 0.28}, 900, 270});
  return sharp.converged() ? 0 : 1;
}
