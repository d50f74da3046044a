#!/usr/bin/env bash
# Builds the command, solves the ellipse and leaves its pictures in out/ellipse.
# Arguments go to CMake, and JOBS sets how many compilers run at once.
set -euo pipefail
cd "$(dirname "$0")/.."

cmake/packages.sh command
cmake --preset release -DHYPERBEM_BUILD_TESTS=OFF -DHYPERBEM_BUILD_EXAMPLES=OFF "$@"
cmake --build --preset release --parallel "${JOBS:-2}"
build/bin/hyperbem solve examples/scenes/ellipse.toml --out out/ellipse
