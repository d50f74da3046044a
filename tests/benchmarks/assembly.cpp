// The cost of the Galerkin matrices of Example 1, against the loss and the number of threads.
#include "benchmarks/timing.hpp"
#include "hyperbem/geometry/shapes.hpp"
#include "hyperbem/kernels/helmholtz.hpp"
#include "hyperbem/operators/boundary_operators.hpp"

namespace {

namespace hb = hyperbem;

double assembly_time(const hb::Space& space, double loss, hb::Quadrature rule, int repeats) {
  const hb::HelmholtzKernel kernel({.xx = {-2, loss}, .yy = {1, loss}}, 1);
  return benchmark::seconds(repeats, [&] { hb::boundary_operators(space, kernel, {rule, 1e-10}); });
}

}  // namespace

int main() {
  benchmark::Verdict verdict;
  const hb::Partition ellipse({hb::ellipse({0, 0}, 2, 1)});
  const hb::Space space(hb::Mesh(ellipse, 200), hb::Linear{});
  const auto root_aware = [&](double loss) {
    return assembly_time(space, loss, hb::Quadrature::root_aware, 7);
  };

  hb::set_thread_count(1);
  std::printf("200 P1/P0 elements, entries to 1e-10, one thread\n%8s %12s %12s\n", "Im eps",
              "root-aware", "Lobatto");
  double lobatto = 0;
  for (const double loss : {2e-2, 2e-3, 2e-4, 2e-5}) {
    std::printf("%8.0e %10.3f s", loss, root_aware(loss));
    if (lobatto < 20) {
      lobatto = assembly_time(space, loss, hb::Quadrature::lobatto, 1);
      std::printf(" %10.3f s", lobatto);
    }
    std::puts("");
  }
  verdict.at_most("Time at Im eps = 2e-5 over that at 2e-2", root_aware(2e-5) / root_aware(2e-2),
                  3);

  const double alone = root_aware(2e-2);
  hb::set_thread_count(2);
  verdict.at_least("Speed on two threads over that on one", alone / root_aware(2e-2), 1.8);
  return verdict.exit_status();
}
