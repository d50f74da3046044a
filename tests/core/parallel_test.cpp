#include "hyperbem/core/parallel.hpp"

#include <algorithm>
#include <thread>
#include <vector>

#include "support/catch.hpp"

namespace {

using hyperbem::detail::parallel_for;
using support::mentions;

/// Sets the number of threads until the end of the scope.
class Threads {
 public:
  explicit Threads(int count) { hyperbem::set_thread_count(count); }
  Threads(const Threads&) = delete;
  Threads& operator=(const Threads&) = delete;
  ~Threads() { hyperbem::set_thread_count(before_); }

 private:
  int before_ = hyperbem::thread_count();
};

}  // namespace

TEST_CASE("The parallel loop visits each index once", "[core]") {
  const Threads threads(GENERATE(1, 3));
  const int count = GENERATE(0, 1, 1000);
  std::vector<int> visits(count);
  parallel_for(count, [&](int i) { ++visits[i]; });
  CHECK(std::ranges::count(visits, 1) == count);
}

TEST_CASE("A loop inside a parallel loop stays on its thread", "[core]") {
  const Threads threads(3);
  std::atomic<int> at_home = 0;
  parallel_for(6, [&](int) {
    const auto home = std::this_thread::get_id();
    parallel_for(50, [&](int) { at_home += std::this_thread::get_id() == home ? 1 : 0; });
  });
  CHECK(at_home == 300);
}

TEST_CASE("An exception in a parallel loop reaches the caller", "[core]") {
  const Threads threads(GENERATE(1, 3));
  const auto fail_at_7 = [](int i) {
    if (i == 7) throw hyperbem::NumericalError("seven");
  };
  CHECK_THROWS_AS(parallel_for(100, fail_at_7), hyperbem::NumericalError);
  CHECK_THROWS_WITH(parallel_for(4, [&](int) { parallel_for(10, fail_at_7); }), "seven");

  std::atomic<int> begun = 0;
  const auto always_fail = [&](int) {
    ++begun;
    throw hyperbem::TooLarge("all");
  };
  CHECK_THROWS_AS(parallel_for(1000, always_fail), hyperbem::TooLarge);
  CHECK(begun <= hyperbem::thread_count());
}

TEST_CASE("The number of threads must be positive", "[core]") {
  CHECK_THROWS_WITH(hyperbem::set_thread_count(0), mentions("threads: "));
}
