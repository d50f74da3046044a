// A symmetric factorisation in single precision, refined to double. It is over twice as fast as LU.
#pragma once

#include <concepts>
#include <optional>
#include <utility>
#include <vector>

#include "hyperbem/linear/lapack.hpp"

#ifdef HYPERBEM_USE_LAPACK
namespace hyperbem::detail {

class RefinedLdlt {
 public:
  /// Reads only the lower triangle of a complex symmetric matrix.
  explicit RefinedLdlt(Eigen::MatrixXcf lower) : factors_(std::move(lower)), pivots_(size()) {
    const int n = size();
    const int work_size = 64 * n;
    std::vector<std::complex<float>> work(work_size);
    int info = 0;
    lapack::sytrf("L", &n, factors_.data(), &n, pivots_.data(), work.data(), &work_size, &info, 1);
  }

  /// To single precision, times the condition number.
  [[nodiscard]] Matrix solve_roughly(const Matrix& loads) const {
    if (loads.cols() == 0) return loads;
    const Eigen::ArrayXd sizes = loads.cwiseAbs2().colwise().maxCoeff().array().sqrt() + 1e-300;
    Eigen::MatrixXcf x =
        (loads * sizes.inverse().matrix().asDiagonal()).cast<std::complex<float>>();
    const int n = size();
    const auto columns = static_cast<int>(x.cols());
    int info = 0;
    lapack::sytrs("L", &n, &columns, factors_.data(), &n, pivots_.data(), x.data(), &n, &info, 1);
    return x.cast<Complex>() * sizes.matrix().asDiagonal();
  }

  /// To a relative `accuracy`, or to rounding. `times(x)` is the matrix times x in double
  /// precision. Nothing if the matrix is too ill-conditioned for this.
  template <std::invocable<const Vector&> Times>
  [[nodiscard]] std::optional<Vector> solve(const Vector& load, const Times& times,
                                            double accuracy) const {
    Vector x = solve_roughly(load);
    for (double previous = x.norm(); previous != 0;) {
      const Vector step = solve_roughly(load - times(x));
      x += step;
      const double contraction = step.norm() / previous;
      previous = step.norm();
      if (!(contraction < 0.1))
        return previous < 1e-13 * x.norm() ? std::optional(x) : std::nullopt;
      if (10 * contraction * previous <= std::max(accuracy, 1e-15) * x.norm()) break;
    }
    return x;
  }

 private:
  [[nodiscard]] int size() const { return static_cast<int>(factors_.rows()); }

  Eigen::MatrixXcf factors_;
  std::vector<int> pivots_;
};

}  // namespace hyperbem::detail
#endif
