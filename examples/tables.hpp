// The tables of J. Lin, arXiv:2104.01685: P1/P0 elements, adaptive beside uniform.
#pragma once

#include <array>
#include <cmath>
#include <cstdio>
#include <hyperbem/hyperbem.hpp>

namespace paper {

namespace hb = hyperbem;

/// The paper's method: each refinement halves the worst quarter of the elements.
inline hb::Solution solve(const hb::Scene& scene, double k0, const hb::Source& source, int elements,
                          int refinements) {
  return hb::solve<hb::Linear>(scene, k0, source,
                               {.tolerance = 1e-6,
                                .formulation = hb::Formulation::difference,
                                .quadrature = hb::Quadrature::lobatto,
                                .marking = hb::Marking::fixed_fraction,
                                .fraction = 0.25,
                                .initial_elements = elements,
                                .max_refinements = refinements});
}

/// The relative errors of u and of its flux on the boundary, in L².
inline std::array<double, 2> errors(const hb::Solution& solution, const hb::Solution& reference) {
  const hb::Rule& rule = hb::gauss_rule(8);
  Eigen::Array2d miss = Eigen::Array2d::Zero();
  Eigen::Array2d size = Eigen::Array2d::Zero();
  for (int panel = 0; panel < solution.mesh().size(); ++panel) {
    for (int j = 0; j < rule.size(); ++j) {
      const double ds = rule.weights[j] * solution.mesh()[panel].derivative(rule.nodes[j]).norm();
      const hb::Trace found = solution.trace(panel, rule.nodes[j]);
      const hb::Trace exact = reference.trace(found.at);
      miss += ds * Eigen::Array2cd(found.u - exact.u, found.flux - exact.flux).abs2();
      size += ds * Eigen::Array2cd(exact.u, exact.flux).abs2();
    }
  }
  return {std::sqrt(miss[0] / size[0]), std::sqrt(miss[1] / size[1])};
}

/// Prints a row for each level, against the default solver at 1e-8. False unless that converged,
/// and the last adaptive mesh beats the uniform one of its size.
inline bool print_table(const char* title, const hb::Scene& scene, double k0,
                        const hb::Source& source, int elements, int levels) {
  const hb::Solution reference = hb::solve(scene, k0, source, {.tolerance = 1e-8});
  std::printf("%s\nReference: %td unknowns, estimated error %.0e\n", title, reference.unknowns(),
              reference.estimated_error());
  std::printf("%6s | %-37s | %s\n", "", "adaptive", "uniform");
  std::printf("%6s | %8s %8s %9s %9s | %9s %9s\n", "M", "h max", "h min", "error u", "flux",
              "error u", "flux");
  bool wins = false;
  for (int level = 0; level < levels; ++level) {
    const hb::Solution solution = solve(scene, k0, source, elements, level);
    const hb::Level& mesh = solution.levels().back();
    const auto adaptive = errors(solution, reference);
    const auto uniform = errors(solve(scene, k0, source, mesh.elements, 0), reference);
    std::printf("%6d | %8.4f %8.4f %9.5f %9.4f | %9.5f %9.4f\n", mesh.elements, mesh.h_max,
                mesh.h_min, adaptive[0], adaptive[1], uniform[0], uniform[1]);
    wins = adaptive[0] < uniform[0] && adaptive[1] < uniform[1];
  }
  std::puts("");
  return wins && reference.converged();
}

}  // namespace paper
