// A first mesh that knows the wavelength, the curvature, the corners and where the cones land.
#pragma once

#include "hyperbem/adaptivity/refinement.hpp"
#include "hyperbem/quadrature/line.hpp"
#include "hyperbem/transmission/setup.hpp"

namespace hyperbem::detail {

class FirstMesh {
 public:
  FirstMesh(const Setup& setup, const std::vector<Fan>& fans, const Degrees& degrees)
      : setup_(setup), degrees_(degrees), layers_(setup.partition.vertices().size(), -1) {
    const double digits = -std::log10(setup.options.tolerance);
    for (const Fan& fan : fans) {
      if (fan.sharpness() < 0.4) continue;  // one of many on a traced outline
      const double exponent = fan.exponents.empty() ? 2 : std::max(0.3, fan.exponents[0].real());
      layers_[fan.vertex] = static_cast<int>(tune("L0", 0.3) * digits / exponent);
    }
    for (const Source& source : setup.sources) {
      const auto at = position_of(source);
      if (!at) continue;
      const int region = setup.partition.region_at(*at);
      emitters_.push_back({*at, region, Cone(setup.eps[region])});
    }
  }

  [[nodiscard]] Mesh make() const {
    // An outline of very many short pieces is already finer than it need be.
    const bool traced = count(setup_.partition.interfaces()) > 60 * setup_.scene.body_count();
    return Mesh(setup_.partition).refined([&](int, Panel panel, std::vector<Panel>& out) {
      panel.degree = traced ? degrees_.least : degrees_.usual;
      subdivide(panel, out);
    });
  }

 private:
  struct Emitter {
    Point at;
    int region;
    Cone cone;
  };

  [[nodiscard]] int layers_at(const Panel& panel, int side) const {
    const int node = panel.nodes[side];
    return node >= 0 && node < count(layers_) ? layers_[node] : -1;
  }

  void subdivide(const Panel& panel, std::vector<Panel>& out) const {
    if (const auto t = cut(panel)) {
      for (const Panel& part : panel.split(*t)) subdivide(part, out);
      return;
    }
    const int side = layers_at(panel, 0) >= 0 ? 0 : 1;
    append_layers(panel, side, layers_at(panel, side), 0.25, degrees_.least, out);
  }

  [[nodiscard]] std::optional<double> cut(const Panel& panel) const {
    if (!is_divisible(panel, 0)) return std::nullopt;
    const double index = std::max(travelling_index(setup_.eps[panel.inside]),
                                  travelling_index(setup_.eps[panel.outside]));
    const double most_phase = 0.2 + tune("PHASE", 0.25) * panel.degree;
    if (setup_.k0 * index * panel.speed() > most_phase) return 0;
    if (panel.bend() > (panel.degree == 0 ? 0.15 : tune("BEND", 0.6))) return 0;
    if (layers_at(panel, 0) >= 0 && layers_at(panel, 1) >= 0) return 0;
    for (const Emitter& emitter : emitters_) {
      if (panel.sign(emitter.region) == 0) continue;
      const LocalPanel local(emitter.cone, panel, 0);
      for (const int i : {0, 1}) {
        const Complex level = emitter.cone.factor(i, Position{emitter.at} - panel.center());
        for (const Complex root : local.crossings(i, level, 1.5)) {
          if (bernstein_radius(root, -1, 1) < tune("SRC", 1.8))
            return std::clamp(root.real(), -0.5, 0.5);
        }
      }
    }
    return std::nullopt;
  }

  const Setup& setup_;
  Degrees degrees_;
  std::vector<int> layers_;  // toward each vertex; -1 where it is smooth
  std::vector<Emitter> emitters_;
};

}  // namespace hyperbem::detail
