// Clocks and verdicts for the benchmarks. Every target is a ratio of times from one run.
#pragma once

#include <algorithm>
#include <chrono>
#include <concepts>
#include <cstdio>
#include <limits>
#include <string>

namespace benchmark {

/// The best of several runs.
template <std::invocable Run>
double seconds(int repeats, const Run& run) {
  double best = std::numeric_limits<double>::infinity();
  for (int repeat = 0; repeat < repeats; ++repeat) {
    const auto start = std::chrono::steady_clock::now();
    run();
    const std::chrono::duration<double> time = std::chrono::steady_clock::now() - start;
    best = std::min(best, time.count());
  }
  return best;
}

class Verdict {
 public:
  void at_most(const std::string& what, double value, double limit) {
    report(what, value, "at most", limit, value <= limit);
  }
  void at_least(const std::string& what, double value, double limit) {
    report(what, value, "at least", limit, value >= limit);
  }
  [[nodiscard]] int exit_status() const { return all_hold_ ? 0 : 1; }

 private:
  void report(const std::string& what, double value, const char* bound, double limit, bool holds) {
    std::printf("%-52s %9.3g  (%s %g)%s\n", what.c_str(), value, bound, limit,
                holds ? "" : " MISSED");
    all_hold_ = all_hold_ && holds;
  }

  bool all_hold_ = true;
};

}  // namespace benchmark
