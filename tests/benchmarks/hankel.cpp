// Times H₀ and H₁ on one core. hankel.py runs it beside SciPy.
//   benchmark_hankel            the solver's loop, by size of argument
//   benchmark_hankel IN OUT     the public function on the raw complex doubles in the file IN
#include "hyperbem/special/hankel.hpp"

#include <concepts>
#include <cstdio>
#include <filesystem>
#include <fstream>
#include <span>
#include <vector>

#include "benchmarks/timing.hpp"

namespace {

using hyperbem::Complex;

/// The best of several runs, in nanoseconds for each of the pairs that one run computes.
template <std::invocable Run>
double nanoseconds(std::size_t pairs, const Run& run) {
  return 1e9 * benchmark::seconds(25, run) / static_cast<double>(pairs);
}

/// n arguments with moduli from size/2 to size, and phases over the quadrant.
double time_squares(int n, double size) {
  Eigen::ArrayXXd parts(n, 6);
  for (int i = 0; i < n; ++i) {
    const double modulus = size * (0.5 + 0.5 * i / n);
    const Complex w = std::polar(modulus * modulus, hyperbem::detail::pi * (i * 7 % n) / n);
    parts.row(i) << w.real(), w.imag(), 0, 0, 0, 0;
  }
  const auto span = [&](int j) { return hyperbem::SplitSpan{&parts(0, j), &parts(0, j + 1)}; };
  auto* volatile routine = hyperbem::detail::hankel_of_squares;  // so that no call is left out
  constexpr std::size_t calls = 200;
  return nanoseconds(calls * n, [&] {
    for (std::size_t call = 0; call < calls; ++call) routine(n, span(0), span(2), span(4));
  });
}

void print_solver_loop() {
  std::printf("The solver's loop, in batches of %d: ns a pair\n", hyperbem::detail::batch_size);
  std::printf("%12s %8s %8s %8s\n", "largest |z|", "n = 8", "n = 64", "n = 400");
  for (const double size : {0.01, 0.3, 1.0, 2.0, 3.5, 6.0, 20.0, 60.0}) {
    std::printf("%12g %8.1f %8.1f %8.1f\n", size, time_squares(8, size), time_squares(64, size),
                time_squares(400, size));
  }
}

/// Prints the nanoseconds a pair, and writes all H₀ and then all H₁.
bool time_file(const char* input, const char* output) {
  std::vector<Complex> z(std::filesystem::file_size(input) / sizeof(Complex));
  const auto bytes = static_cast<std::streamsize>(z.size() * sizeof(Complex));
  if (!std::ifstream(input, std::ios::binary).read(reinterpret_cast<char*>(z.data()), bytes)) {
    return false;
  }
  std::vector<Complex> values(2 * z.size());
  const std::span h(values);
  std::printf("%g\n", nanoseconds(z.size(), [&] {
                hyperbem::hankel(z, h.first(z.size()), h.last(z.size()));
              }));
  std::ofstream file(output, std::ios::binary);
  return file.write(reinterpret_cast<const char*>(h.data()), 2 * bytes).good();
}

}  // namespace

int main(int argc, char** argv) {
  if (argc == 3) return time_file(argv[1], argv[2]) ? 0 : 1;
  print_solver_loop();
}
