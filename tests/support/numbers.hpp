// Comparisons and seeded draws.
#pragma once

#include <cmath>
#include <cstdint>
#include <random>
#include <vector>

#include "hyperbem/materials/permittivity.hpp"

namespace support {

inline double relative_error(hyperbem::Complex found, hyperbem::Complex exact) {
  return std::abs(found - exact) / std::abs(exact);
}

/// The same numbers with every standard library.
class Draw {
 public:
  explicit Draw(int seed) : engine_(seed) {}

  double uniform(double low, double high) {
    return low + (high - low) * static_cast<double>(engine_() >> 11U) * 0x1p-53;
  }
  double logarithmic(double low, double high) {
    return std::exp(uniform(std::log(low), std::log(high)));
  }
  int below(int n) { return static_cast<int>(uniform(0, n)); }

 private:
  std::mt19937_64 engine_;
};

/// One of each kind: dielectric, metallic, hyperbolic of both types, and rotated.
inline std::vector<hyperbem::Permittivity> media() {
  return {hyperbem::isotropic(2.25),
          {.xx = {3, 0.2}, .yy = 1.5},
          hyperbem::isotropic({-5, 0.4}),
          {.xx = {-2, 0.02}, .yy = {1, 0.02}},
          {.xx = {2.8, 3e-4}, .yy = {-4.3, 0.01}},
          hyperbem::rotated({.xx = {-3, 0.1}, .yy = {1, 0.02}}, 0.4)};
}

}  // namespace support
