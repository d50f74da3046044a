#include "solver.hpp"

namespace cli {

std::vector<hb::Solution> solve(const Job& job) {
  const double k0 = job.wave.k0s.front();
  return job.linear_elements ? hb::solve<hb::Linear>(job.scene, k0, job.sources, job.options)
                             : hb::solve<hb::HighOrder>(job.scene, k0, job.sources, job.options);
}

void sweep(const Job& job, const hb::SweepControl& control) {
  if (job.linear_elements) {
    hb::sweep<hb::Linear>(job.scene, job.wave.k0s, job.sources, job.options, control);
  } else {
    hb::sweep<hb::HighOrder>(job.scene, job.wave.k0s, job.sources, job.options, control);
  }
}

}  // namespace cli
