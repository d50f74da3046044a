// Examples 3 and 4 of the paper: rays zigzag along a hyperbolic slab.
#include <numbers>

#include "tables.hpp"

namespace hb = hyperbem;
using namespace std::complex_literals;

int main() {
  const hb::Shape slab = hb::rectangle({0.5, 0.1}, 1, 0.2);

  hb::Scene in_vacuum;
  in_vacuum.add(slab, hb::Permittivity{.xx = -3.0 + 0.1i, .yy = 1.0 + 0.02i});
  const bool first = paper::print_table("Example 3: a source in a hyperbolic slab", in_vacuum,
                                        /*k0=*/1, hb::LineSource{{0.3, 0.1}}, 120, 4);

  hb::Scene in_crystal(hb::Permittivity{.xx = 1.0 + 0.05i, .yy = -4.0 + 0.05i});
  in_crystal.add(slab, hb::Permittivity{.xx = 1.0 + 0.02i, .yy = -1.0 + 0.02i});
  const bool second =
      paper::print_table("Example 4: a source above it, in a hyperbolic host", in_crystal,
                         /*k0=*/2 * std::numbers::pi, hb::LineSource{{0.5, 0.3}}, 120, 5);
  return first && second ? 0 : 1;
}
