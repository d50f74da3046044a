#include "hyperbem/core/split.hpp"

#include <array>
#include <concepts>

#include "support/catch.hpp"

namespace {

using namespace hyperbem::detail;
using hyperbem::Complex;

constexpr double rounding = 1e-15;

/// The largest error of a function of Split numbers, on a double and on each lane of a batch whose
/// lanes hold z times 1, i, -1, -i, ...
template <std::invocable<Split<Batch>> Function, std::invocable<Complex> Exact>
double error(const Function& function, const Exact& exact, Complex z) {
  std::array<double, batch_size> re{};
  std::array<double, batch_size> im{};
  for (int i = 0; i < batch_size; ++i, z *= imaginary_unit) {
    re[i] = z.real();
    im[i] = z.imag();
  }
  const Split<Batch> batch = function(load({re.data(), im.data()}, 0));
  double total = 0;
  for (int i = 0; i < batch_size; ++i) {
    const Complex expected = exact(Complex(re[i], im[i]));
    const Split<double> single = function(Split<double>{re[i], im[i]});
    for (const Complex value :
         {Complex(single.re, single.im), Complex(lanes(batch.re)[i], lanes(batch.im)[i])}) {
      const double relative = std::abs(value - expected) / std::abs(expected);
      total = relative <= total || std::isnan(total) ? total : relative;
    }
  }
  return total;
}

}  // namespace

TEST_CASE("Split arithmetic agrees with std::complex", "[core]") {
  const auto formula = [](auto z) { return -z * z * z + z * conj(z) - z; };
  CHECK(error(formula, formula, {0.3, -1.7}) < rounding);
  CHECK(sum(broadcast({1, 2})) == Complex(batch_size, 2 * batch_size));
  CHECK(padded(0) == 0);
  CHECK(padded(batch_size + 1) == 2 * batch_size);
}

TEST_CASE("The logarithm and the reciprocal hold at every size and phase", "[core]") {
  for (const double modulus : {1e-305, 1e-160, 3e-9, 0.3, 2.9, 7.0, 1e160, 1e305}) {
    for (int step = 0; step < 200; ++step) {
      const Complex z = std::polar(modulus, 2 * pi * step / 200);
      CAPTURE(z);
      CHECK(error([](auto x) { return log(x); }, [](Complex x) { return std::log(x); }, z) <
            rounding);
      CHECK(error([](auto x) { return reciprocal(x); }, [](Complex x) { return 1.0 / x; }, z) <
            rounding);
      CHECK(std::abs(log(Split<double>{z.real(), z.imag()}).im - std::arg(z)) < rounding);
    }
  }
}

TEST_CASE("The sign of zero chooses the side of the logarithm's cut", "[core]") {
  CHECK(lanes(log(broadcast({-2, 0.0})).im)[0] == pi);
  CHECK(lanes(log(broadcast({-2, -0.0})).im)[0] == -pi);
  CHECK(sum(log(broadcast(1))) == 0.0);
}
