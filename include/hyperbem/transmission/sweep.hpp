// Solves a scene at many frequencies, several at a time.
#pragma once

#include <functional>
#include <string>

#include "hyperbem/transmission/solve.hpp"

namespace hyperbem {

/// Each function takes a frequency's index. All are called from several threads at once, and an
/// exception from one ends the sweep and reaches its caller.
struct SweepControl {
  std::function<bool(int)> wanted{};  ///< false skips a frequency, such as one already saved
  std::function<void(int, const std::vector<Solution>&)> finished{};
  /// Takes the reason. Without it, a frequency that fails ends the sweep with its exception.
  std::function<void(int, const std::string&)> failed{};
  std::function<bool()> cancelled{};  ///< true drops the frequencies in hand and those to come
  int part = 0;                       ///< this process's share, when `parts` processes share
  int parts = 1;
};

template <Element E = HighOrder, Kernel K = HelmholtzKernel>
void sweep(const Scene& scene, const std::vector<double>& k0s, const std::vector<Source>& sources,
           const SolveOptions& options, const SweepControl& control) {
  detail::require(static_cast<bool>(control.finished), "control: needs a `finished` function");
  detail::require(control.part >= 0 && control.part < control.parts, "control: part ", control.part,
                  " is not one of ", control.parts);
  detail::check_options(options);
  std::vector<int> due;
  for (int i = control.part; i < detail::count(k0s); i += control.parts) {
    if (!control.wanted || control.wanted(i)) due.push_back(i);
  }
  const auto cancelled = [&] { return control.cancelled && control.cancelled(); };
  SolveOptions each = options;
  each.progress = [&](const Level& level) {
    return (!options.progress || options.progress(level)) && !cancelled();
  };
  detail::parallel_for(detail::count(due), [&](int task) {
    if (cancelled()) return;
    const int i = due[task];
    std::vector<Solution> solutions;
    try {
      solutions = solve<E, K>(scene, k0s[i], sources, each);
    } catch (const std::exception& error) {
      if (!control.failed) throw;
      return control.failed(i, error.what());
    }
    if (!cancelled()) control.finished(i, solutions);
  });
}

}  // namespace hyperbem
