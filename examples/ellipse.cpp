// Examples 1 and 2 of the paper: ∇·A∇u + k₀²u = -δ, with A = ε / det ε, and with u and its flux
// ν·A∇u continuous across an ellipse.
#include "tables.hpp"

namespace hb = hyperbem;
using namespace std::complex_literals;

int main() {
  const hb::Shape ellipse = hb::ellipse({0, 0}, 2, 1);

  hb::Scene in_vacuum;
  in_vacuum.add(ellipse, hb::Permittivity{.xx = -2.0 + 0.02i, .yy = 1.0 + 0.02i});
  const bool first = paper::print_table("Example 1: a source in a hyperbolic ellipse", in_vacuum,
                                        /*k0=*/1, hb::LineSource{{0, 0}}, 100, 5);

  hb::Scene in_crystal(hb::Permittivity{.xx = 1.0 + 0.05i, .yy = -4.0 + 0.05i});
  in_crystal.add(ellipse, hb::Permittivity{.xx = 1.0 + 0.02i, .yy = -1.0 + 0.02i});
  const bool second = paper::print_table("Example 2: a source above it, in a hyperbolic host",
                                         in_crystal, /*k0=*/1, hb::LineSource{{0, 2}}, 100, 5);
  return first && second ? 0 : 1;
}
