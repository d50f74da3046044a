// Bodies and the materials that fill them.
#pragma once

#include <memory>
#include <mutex>
#include <optional>
#include <vector>

#include "hyperbem/geometry/partition.hpp"
#include "hyperbem/materials/material.hpp"

namespace hyperbem {

/// Region 0 is the background, and region i + 1 is what later bodies leave visible of body i.
class Scene {
 public:
  /// Dispersive materials need the unit of the scene's lengths, which is also that of 1 / k₀.
  explicit Scene(Material background = {}, std::optional<LengthUnit> unit = {}) : unit_(unit) {
    admit(std::move(background));
  }

  /// Lays a body over the earlier ones, and returns its index.
  int add(Shape shape, Material material) {
    admit(std::move(material));
    shapes_.push_back(std::move(shape));
    prepared_ = std::make_shared<Prepared>();
    return body_count() - 1;
  }

  [[nodiscard]] int body_count() const { return detail::count(shapes_); }
  [[nodiscard]] std::optional<LengthUnit> unit() const { return unit_; }

  /// The tensor of each region. Throws InvalidArgument if one is not a passive medium.
  [[nodiscard]] std::vector<Permittivity> permittivities(double k0) const {
    detail::require_positive("k0", k0);
    std::vector<Permittivity> tensors;
    for (const Material& material : materials_) {
      const Permittivity eps =
          unit_ ? material.at(Frequency::from_k0(k0, *unit_)) : material.constant();
      validate(eps, name(detail::count(tensors)));
      tensors.push_back(eps);
    }
    return tensors;
  }

  /// The regions and their interfaces, found on first use and shared by copies of the scene.
  [[nodiscard]] const Partition& partition() const {
    const std::lock_guard lock(prepared_->mutex);
    if (!prepared_->partition) prepared_->partition.emplace(shapes_);
    return *prepared_->partition;
  }

 private:
  struct Prepared {
    std::mutex mutex;
    std::optional<Partition> partition;
  };

  static std::string name(int region) {
    return region == 0 ? "background" : detail::message("material of body ", region - 1);
  }

  void admit(Material material) {
    const std::string own = name(detail::count(materials_));
    if (!material.is_dispersive()) validate(material.constant(), own);
    detail::require(unit_ || !material.is_dispersive(), own,
                    ": is dispersive, so the scene needs a unit of length");
    materials_.push_back(std::move(material));
  }

  std::optional<LengthUnit> unit_;
  std::vector<Shape> shapes_;
  std::vector<Material> materials_;  // by region
  std::shared_ptr<Prepared> prepared_ = std::make_shared<Prepared>();
};

}  // namespace hyperbem
