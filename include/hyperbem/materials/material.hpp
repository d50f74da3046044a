// A medium: a permittivity tensor that may depend on the frequency.
#pragma once

#include <functional>
#include <utility>

#include "hyperbem/materials/frequency.hpp"
#include "hyperbem/materials/permittivity.hpp"

namespace hyperbem {

/// One principal value of ε against frequency: a model, a table, or any function of your own.
/// Sweeps call it from several threads at once.
using Dispersion = std::function<Complex(Frequency)>;

class Material {
 public:
  /// Vacuum.
  Material() = default;

  /// The same tensor at every frequency.
  Material(const Permittivity& eps) : constant_(eps) {}  // NOLINT(*-explicit-*)

  /// Any tensor function of the frequency.
  explicit Material(std::function<Permittivity(Frequency)> tensor) : tensor_(std::move(tensor)) {
    detail::require(is_dispersive(), "tensor: the function is empty");
  }

  /// An isotropic medium.
  explicit Material(const Dispersion& eps)
      : tensor_([eps](Frequency frequency) { return isotropic(eps(frequency)); }) {
    detail::require(bool(eps), "eps: the function is empty");
  }

  /// A crystal whose axes lie along x and y.
  Material(const Dispersion& xx, const Dispersion& yy)
      : tensor_([xx, yy](Frequency frequency) {
          return Permittivity{.xx = xx(frequency), .yy = yy(frequency)};
        }) {
    detail::require(xx && yy, "xx, yy: a function is empty");
  }

  [[nodiscard]] bool is_dispersive() const { return bool(tensor_); }

  /// The tensor as the model gives it; `validate` tells whether it can be solved for.
  [[nodiscard]] Permittivity at(Frequency frequency) const {
    return is_dispersive() ? tensor_(frequency) : constant_;
  }

  [[nodiscard]] Permittivity constant() const {
    detail::require(!is_dispersive(),
                    "material: it is dispersive, so it needs a physical frequency; "
                    "give the scene a unit of length");
    return constant_;
  }

 private:
  Permittivity constant_;
  std::function<Permittivity(Frequency)> tensor_;
};

/// The same crystal, turned counter-clockwise by an angle in radians.
inline Material rotated(const Material& material, double angle) {
  if (!material.is_dispersive()) return rotated(material.constant(), angle);
  detail::require(std::isfinite(angle), "angle: must be finite, not ", angle);
  return Material([material, angle](Frequency at) { return rotated(material.at(at), angle); });
}

}  // namespace hyperbem
