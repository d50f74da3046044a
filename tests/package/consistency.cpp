// Solves a hyperbolic ellipse. One build writes its field values to a file, and a build with other
// optional parts compares its own with them:  test_consistency write|compare FILE
#include <fstream>
#include <hyperbem/hyperbem.hpp>
#include <iomanip>
#include <iostream>
#include <string_view>
#include <vector>

namespace {

namespace hb = hyperbem;

// Rounding may tip the choice of which elements to refine, so the builds agree to the tolerance.
constexpr double tolerance = 1e-7;

hb::Vector probe_values() {
  hb::Scene scene;
  scene.add(hb::ellipse({0, 0}, 2, 1), hb::Permittivity{.xx = {-2, 0.1}, .yy = {1, 0.1}});
  const std::vector<hb::Point> probes{{0.9, -0.3}, {-1.2, 0.5}, {0, 1.01}, {3, 2}};
  const auto solution =
      hb::solve(scene, 1.5, hb::LineSource{{0.3, 0.1}}, {.tolerance = tolerance, .probes = probes});
  if (!solution.converged()) throw hb::NumericalError(hb::describe(solution.status()));
  const std::vector<hb::Complex> values = solution.field(probes);
  return hb::Vector::Map(values.data(), std::ssize(values));
}

}  // namespace

int main(int argc, char** argv) {
  if (argc != 3) return 2;
  const hb::Vector values = probe_values();
  std::cout << std::setprecision(17) << values << '\n';
  if (std::string_view(argv[1]) == "write") {
    return std::ofstream(argv[2]) << std::setprecision(17) << values << std::endl ? 0 : 1;
  }
  std::ifstream file(argv[2]);
  hb::Vector others(values.size());
  for (hb::Complex& value : others) file >> value;
  const double difference = (values - others).norm() / values.norm();
  std::cout << "Relative difference between the builds: " << difference << '\n';
  return file && difference < tolerance ? 0 : 1;
}
