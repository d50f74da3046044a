// The solver, compiled once, in a translation unit of its own.
#pragma once

#include <vector>

#include "hyperbem/transmission/sweep.hpp"
#include "job.hpp"

namespace cli {

/// The solution for each source, at the job's one frequency.
std::vector<hb::Solution> solve(const Job& job);

void sweep(const Job& job, const hb::SweepControl& control);

}  // namespace cli
