"""Times the batched H0, H1 pair against SciPy's hankel1, on the same arguments and one core.

    python3 tests/benchmarks/hankel.py build/bin/benchmark_hankel

Fails unless it is 20 times as fast and agrees with SciPy.
"""

import argparse
import subprocess
import sys
import tempfile
import timeit
from pathlib import Path

import numpy as np
from scipy.special import hankel1

COUNT = 200_000
SPEEDUP = 20


def main() -> int:
    parser = argparse.ArgumentParser(description="Times H0 and H1 against SciPy.")
    parser.add_argument("program", type=Path, help="the built benchmark_hankel")
    program = parser.parse_args().program.resolve()

    random = np.random.default_rng(1)
    modulus = np.exp(random.uniform(np.log(1e-3), np.log(30), COUNT))
    z = modulus * np.exp(1j * random.uniform(0, np.pi / 2, COUNT))

    runs = timeit.repeat(lambda: (hankel1(0, z), hankel1(1, z)), number=1, repeat=7)
    theirs = min(runs) / COUNT * 1e9
    with tempfile.TemporaryDirectory() as folder:
        arguments, results = Path(folder, "z"), Path(folder, "h")
        z.tofile(arguments)
        ours = float(subprocess.check_output([program, arguments, results]))
        values = np.fromfile(results, dtype=complex).reshape(2, COUNT)
    difference = np.max(np.abs(values / hankel1([[0], [1]], z) - 1))

    print(f"SciPy     {theirs:6.1f} ns a pair")
    print(f"hyperbem  {ours:6.1f} ns a pair: {theirs / ours:.0f} times as fast")
    print(f"Largest relative difference {difference:.1e}\n", flush=True)
    subprocess.run([program], check=True)
    return 0 if theirs >= SPEEDUP * ours and difference < 1e-13 else 1


if __name__ == "__main__":
    sys.exit(main())
