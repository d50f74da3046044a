"""Benchmarks of the command. Each target is a ratio from one run, and a miss gives exit status 1.

    python3 tests/benchmarks/command.py build/bin/hyperbem [peer sweep arrays wedge tips]

The first, second and fourth need FreeFEM: Debian's freefem++ and libfreefem++.
"""

import functools
import os
import statistics
import subprocess
import sys
import time
from pathlib import Path

import runner
from runner import difference

misses = []
solve = functools.partial(runner.solve, sys.argv[1] if sys.argv[1:] else None)
WEDGES = {
    "the paper's wedge": {},
    "half its angle": {"height": 0.1},
    "thrice its angle": {"height": 0.7},
    "its crystal turned 20°": {"turn": 20},
    "a metal": {"yy": "-3+0.03i"},
    "on glass": {"support": True},
}


def target(what, value, low=0, high=float("inf")):
    holds = low <= value <= high
    bound = f"at least {low}" if low else f"at most {high}"
    print(f"{what:60} {value:9.3g}  ({bound}){'' if holds else ' MISSED'}", flush=True)
    misses.extend([] if holds else [what])


def converged(what, *arguments, **options):
    result = solve(*arguments, **options)
    print(f"{what}: {result.seconds:.2f} s, {result.gibibytes:.2f} GiB, {result.unknowns} unknowns"
          + ("" if result.converged else ", NOT CONVERGED"), flush=True)
    misses.extend([] if result.converged else [what])
    return result


@functools.cache
def freefem():
    """Its seconds on Example 3, and its values at the probes."""
    start = time.perf_counter()
    output = subprocess.check_output(
        ["FreeFem++-nw", "-v", "0", "-ne", Path(__file__).with_name("slab.edp")], text=True,
        env={"FF_LOADPATH": "/usr/lib/freefem++", **os.environ})
    seconds = time.perf_counter() - start
    unknowns, *parts = map(float, output.strip().splitlines()[-1].split())
    print(f"FreeFEM: {seconds:.1f} s, {unknowns:.0f} unknowns", flush=True)
    return seconds, list(map(complex, parts[::2], parts[1::2]))


def peer():
    seconds, values = freefem()
    exact = solve(runner.SLAB, tolerance=1e-9).values
    ours = [solve(runner.SLAB, tolerance=1e-4) for _ in range(9)]
    median = statistics.median(result.seconds for result in ours)
    errors = difference(ours[0].values, exact), difference(values, exact)
    print(f"Example 3: {median:.3f} s, error {errors[0]:.1e} against FreeFEM's {errors[1]:.1e}")
    target("FreeFEM's error", errors[1], high=1e-3)
    target("Speed over FreeFEM's", seconds / median, low=200)
    target("Error over FreeFEM's", errors[0] / errors[1], high=1)


def sweep():
    mpirun = ["mpirun", "--allow-run-as-root", "--oversubscribe", "-n"]
    one, two = (converged(f"Spectrum, --threads {n}", runner.RIBBON, f"--threads={n}")
                for n in (1, 2))
    rank, ranks = (converged(f"Spectrum, mpirun -n {n}", runner.RIBBON, "--threads=1",
                             launcher=[*mpirun, str(n)]) for n in (1, 2))
    target("200 frequencies, in FreeFEM solves", two.seconds / freefem()[0], high=1)
    target("Speed on two threads over that on one", one.seconds / two.seconds, low=1.8)
    target("Speed on two ranks over that on one", rank.seconds / ranks.seconds, low=1.8)


def arrays():
    few, many = (converged(f"{n} bodies", runner.array(n)) for n in (40, 400))
    target("Growth of the time", many.seconds / few.seconds, high=25)
    target("Growth of the memory", many.gibibytes / few.gibibytes, high=15)
    target("GiB for 400 bodies", many.gibibytes, high=6)
    for name, scene in (("80 bodies", runner.array(80)), ("One large body", runner.ellipse(80))):
        dense, compressed = (converged(f"{name}, {solver}", scene, linear_solver=solver)
                             for solver in ("dense", "compressed"))
        target(f"{name}: their difference", difference(compressed.values, dense.values), high=1e-4)


def wedge():
    for name, keys in WEDGES.items():
        result = converged(f"At 1e-3, {name}", runner.wedge(**keys), tolerance=1e-3)
        target("  Unknowns", result.unknowns, high=8000)
        target("  Time, in FreeFEM solves", result.seconds / freefem()[0], high=1)


def tips():
    for name, keys in WEDGES.items():
        scene = runner.wedge(**keys)
        plain = converged(f"At 1e-6, {name}", scene, tolerance=1e-6)
        moved = converged("  Another absorber", scene, tolerance=1e-6, tip_depth=1.3,
                          tip_width=1.2, tip_strength=0.7)
        back = converged("  Source at the probe", runner.wedge(**keys, swapped=True),
                         tolerance=1e-6)
        target("  GiB", plain.gibibytes, high=6)
        target("  Change with the absorber", difference(moved.values, plain.values), high=1e-6)
        target("  Breach of reciprocity", difference(back.values[:1], plain.values[:1]), high=1e-6)


if __name__ == "__main__":
    benchmarks = {run.__name__: run for run in (peer, sweep, arrays, wedge, tips)}
    if len(sys.argv) < 2 or not set(sys.argv[2:]) <= set(benchmarks):
        sys.exit(__doc__)
    for chosen in sys.argv[2:] or benchmarks:
        benchmarks[chosen]()
    sys.exit(1 if misses else 0)
