// The Galerkin system on one space, factorised densely or in compressed form.
#pragma once

#include <optional>

#include "hyperbem/operators/clustering.hpp"
#include "hyperbem/operators/implicit_operator.hpp"
#include "hyperbem/transmission/options.hpp"

namespace hyperbem::detail {

/// The matrix, and the stored blocks, in which the unknown at a node stands twice.
inline double dense_bytes(const Space& space) {
  return matrix_bytes(space.size()) + 0.6 * matrix_bytes(space.size() + space.mesh().size());
}

/// Compression pays early for many separate bodies, and late for one, whose rays keep ranks high.
inline bool should_compress(const Space& space, const SolveOptions& options, double memory) {
  if (options.linear_solver != LinearSolver::automatic) {
    return options.linear_solver == LinearSolver::compressed;
  }
  if (options.formulation == Formulation::difference || space.size() < 2500) return false;
  std::size_t largest = 0;
  for (const Indices& panels : outlines(space.mesh())) largest = std::max(largest, panels.size());
  const bool many = 4 * static_cast<int>(largest) < space.mesh().size();
  return many || space.size() > tune("COMPRESS", 6000) || dense_bytes(space) > memory;
}

template <Kernel K>
class LinearSystem {
 public:
  LinearSystem(const std::vector<Medium<K>>& media, Assembler<K>& assembler, const Space& space,
               const LocalTerms& local_terms, const SolveOptions& options, double accuracy)
      : difference_(options.formulation == Formulation::difference), error_(accuracy / 10) {
    const bool small = dense_bytes(space) < 0.03 * gibibyte;  // not worth asking the system
    const double memory = options.max_memory > 0 ? options.max_memory
                          : small                ? gibibyte
                                                 : 0.9 * available_memory() + assembler.bytes();
    const QuadratureOptions quadrature{options.quadrature, accuracy};
    const std::string what = message("a system of ", space.size(), " unknowns");
    if (should_compress(space, options, memory)) {
      // The near blocks, and the factors of the leaves, take about this much for each unknown.
      require_memory(what, 8000.0 * space.size(), memory);
      assembler.update(space, quadrature, false);
      implicit_.emplace(media, space, assembler, local_terms);
      skeleton_.emplace(*implicit_, space.size(), Clustering(space).tree(),
                        std::max(tune("ID", 0.3) * accuracy, 1e-14),
                        std::max(memory - assembler.bytes(), 1.0));
    } else {
      require_memory(what, dense_bytes(space), memory);
      assembler.update(space, quadrature, true);
      dense_ = DenseLu(dense_matrix(assembler, space, local_terms));
    }
  }

  [[nodiscard]] Matrix solve(const Matrix& loads) {
    if (!skeleton_ || !implicit_) return dense_.solve(loads);
    Matrix x = skeleton_->solve(loads);
    const double r = implicit_->sampled_residual(x, loads);
    if (tune("TRACE", 0)) fprintf(stderr, "   residual %.1e / %.1e\n", r, error_);
    error_ = std::max(error_, r);
    return x;
  }

  [[nodiscard]] Matrix solve_transposed(const Matrix& loads) const {
    if (skeleton_) return skeleton_->solve(loads);
    return difference_ ? dense_.solve_transposed(loads) : dense_.solve(loads);
  }

  /// The typical error of an entry, from quadrature, compression and rounding.
  [[nodiscard]] double entry_error() const { return std::max(error_, 2e-15); }

 private:
  [[nodiscard]] Matrix dense_matrix(const Assembler<K>& assembler, const Space& space,
                                    const LocalTerms& local_terms) const {
    Matrix matrix = Matrix::Zero(space.size(), space.size());
    const auto scatter = [&](int a, int b, const auto& block) {
      const auto rows = space.dofs(a);
      const auto columns = space.dofs(b);
      for (int j = 0; j < count(columns); ++j) {
        for (int i = 0; i < count(rows); ++i) matrix(rows[i], columns[j]) += block(i, j);
      }
    };
    assembler.visit_stored(scatter);
    for (const auto& [panel, block] : local_terms) scatter(panel, panel, block);
    // The jumps of the two regions cancel in their sum, and add up in their difference.
    for (int panel = 0; difference_ && panel < space.mesh().size(); ++panel) {
      visit_mass(space, panel, [&](int flux, int trace, double value) {
        matrix(trace, flux) += value;
        matrix(flux, trace) -= value;
      });
    }
    return matrix;
  }

  bool difference_;
  double error_;
  DenseLu dense_;
  std::optional<ImplicitOperator<K>> implicit_;
  std::optional<SkeletonSolver> skeleton_;
};

}  // namespace hyperbem::detail
