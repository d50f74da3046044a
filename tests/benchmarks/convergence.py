"""Plots the error in Example 1 against unknowns and time, for the paper's method and the default.

    python3 tests/benchmarks/convergence.py build/bin/hyperbem convergence.png
"""

import sys

from matplotlib.figure import Figure

import runner

PAPER = {"element": "linear", "formulation": "difference", "quadrature": "lobatto",
         "tolerance": 1e-6, "marking": "fixed_fraction", "fraction": 0.25}
METHODS = {
    "P1/P0, uniform": [
        {**PAPER, "initial_elements": 100 * 2**n, "max_refinements": 0} for n in range(5)],
    "P1/P0, adaptive (the paper)": [
        {**PAPER, "initial_elements": 100, "max_refinements": n} for n in range(0, 13, 2)],
    "high order (the default)": [{"tolerance": 10.0**-n} for n in range(1, 10)],
}


def main(command, picture):
    exact = runner.solve(command, runner.ellipse(), tolerance=1e-11).values
    figure = Figure(figsize=(8, 3.4), constrained_layout=True)
    by_size, by_time = figure.subplots(1, 2, sharey=True)
    for label, settings in METHODS.items():
        results = [runner.solve(command, runner.ellipse(), **solver) for solver in settings]
        errors = [runner.difference(result.values, exact) for result in results]
        by_size.loglog([result.unknowns for result in results], errors, "o-", ms=4)
        by_time.loglog([result.seconds for result in results], errors, "o-", ms=4, label=label)
        print(f"{label}: {errors[-1]:.0e}, {results[-1].unknowns} unknowns, "
              f"{results[-1].seconds:.2f} s")
    by_size.set(xlabel="unknowns", ylabel="relative error at the probes")
    by_time.set(xlabel="seconds, for the whole command")
    by_time.legend(frameon=False, fontsize=8, loc="lower right")
    by_size.set_xticks([200, 500, 1000, 2000, 5000], labels=[200, 500, 1000, 2000, 5000])
    for axes in (by_size, by_time):
        axes.grid(alpha=0.3)
    figure.savefig(picture, dpi=130)


if __name__ == "__main__":
    main(*sys.argv[1:]) if len(sys.argv) == 3 else sys.exit(__doc__)
