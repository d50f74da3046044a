// The paper's five examples. The values come from an independent collocation solver, and are good
// to 1e-10, or for the wedge to 3e-4.
#pragma once

#include <algorithm>
#include <numbers>
#include <vector>

#include "hyperbem/geometry/shapes.hpp"
#include "hyperbem/transmission/solve.hpp"

namespace support {

namespace hb = hyperbem;

struct Example {
  hb::Scene scene;
  double k0;
  hb::Point source;
  std::vector<hb::Point> probes;
  std::vector<hb::Complex> values;

  template <hb::Element E = hb::HighOrder, hb::Kernel K = hb::HelmholtzKernel>
  [[nodiscard]] hb::Solution solve(hb::SolveOptions options) const {
    options.probes = probes;
    return hb::solve<E, K>(scene, k0, hb::LineSource{source}, options);
  }
};

inline hb::Scene one_body(const hb::Shape& shape, const hb::Permittivity& inside,
                          const hb::Permittivity& outside = {}) {
  hb::Scene scene(outside);
  scene.add(shape, inside);
  return scene;
}

/// The largest difference, against the largest exact value.
inline double probe_error(const std::vector<hb::Complex>& found,
                          const std::vector<hb::Complex>& exact) {
  const auto all = [](const auto& values) { return hb::Vector::Map(values.data(), values.size()); };
  return (all(found) - all(exact)).cwiseAbs().maxCoeff<Eigen::PropagateNaN>() /
         all(exact).cwiseAbs().maxCoeff();
}

inline Example example(int number) {
  const hb::Shape ellipse = hb::ellipse({0, 0}, 2, 1);
  const hb::Shape slab = hb::rectangle({0.5, 0.1}, 1, 0.2);
  const hb::Permittivity core{.xx = {1, 0.02}, .yy = {-1, 0.02}};
  const hb::Permittivity host{.xx = {1, 0.05}, .yy = {-4, 0.05}};
  switch (number) {
    case 1:
      return {one_body(ellipse, {.xx = {-2, 0.02}, .yy = {1, 0.02}}),
              1,
              {0, 0},
              {{0.5, 0.2}, {0.1, -0.8}, {2.0001, 0}, {0, 2}},
              {{0.74492434908, 0.73967346669},
               {-0.02897394285, 0.20020876884},
               {-1.25544585673, -0.73845369075},
               {-0.27083290710, -0.01095521664}}};
    case 2:
      return {one_body(ellipse, core, host),
              1,
              {0, 2},
              {{0.5, 0.2}, {0.1, -0.8}, {2.0001, 0}, {0.2, 3}},
              {{-0.13587682224, -0.13319963742},
               {0.06532888998, -0.11962917278},
               {-0.00272383611, 0.01551280919},
               {-0.40372038252, -0.01748228189}}};
    case 3:
      return {one_body(slab, {.xx = {-3, 0.1}, .yy = {1, 0.02}}),
              1,
              {0.3, 0.1},
              {{0.1, 0.05}, {0.9, 0.1}, {0.5, 0.2001}, {0.3, 0.5}},
              {{0.26454741835, 0.06503333067},
               {-0.81791458998, 0.54239922506},
               {0.33134955375, 0.31155057782},
               {0.17413605955, 0.23217347960}}};
    case 4:
      return {one_body(slab, core, host),
              2 * std::numbers::pi,
              {0.5, 0.3},
              {{0.1, 0.05}, {0.9, 0.1}, {0.5, 0.2001}, {0.45, 0.6}},
              {{0.01164966757, 0.01899100217},
               {0.01586033493, 0.02084852103},
               {-0.34228976480, 0.14722506315},
               {-0.19811479422, -0.22021269562}}};
    default:
      return {one_body(hb::polygon({{0, 0}, {1, 0}, {0, 0.2}}), {.xx = {-3, 0.03}, .yy = 2}),
              1,
              {0.1, 0.1},
              {{0.05, 0.03}, {0.8, 0.02}, {1.05, 0}, {-2, -1}},
              {{0.17608, 0.69674}, {1.13081, 0.59035}, {-0.01568, 0.18932}, {-0.13139, 0.00389}}};
  }
}

}  // namespace support
