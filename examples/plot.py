#!/usr/bin/env python3
"""Draws a folder of hyperbem results: field, mesh, traces, convergence and spectrum."""
from __future__ import annotations

import argparse
import json
import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axis import Axis
from matplotlib.collections import LineCollection
from matplotlib.colors import LogNorm, Normalize
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter

Array = Any
Record = dict[str, Any]

# No label is mathtext, so a dollar in a user's name is a dollar.
STYLE = {"font.size": 9, "axes.titlesize": 10, "text.usetex": False, "text.parse_math": False,
         "axes.formatter.limits": (-3, 5), "lines.linewidth": 1.2, "legend.frameon": False}
PARTS = {"re": "Re {}", "im": "Im {}", "abs": "|{}|", "gradient": "|∇{}|"}
QUANTITIES = {"u": ("u", ""), "ex": ("Ex", "_ex"), "ey": ("Ey", "_ey")}
MOST_RUNS = 6  # of a longer sweep, only the run with the strongest response is drawn


@dataclass
class Results:
    folder: Path
    summary: Record = field(default_factory=dict)  # empty if a program wrote no result.json

    @property
    def unit(self) -> str:
        return str(self.summary.get("unit") or "").replace("um", "µm")

    def length_label(self, name: str) -> str:
        return f"{name} ({self.unit})" if self.unit else name

    def wave_label(self) -> tuple[str, str]:
        return {"k0": ("k₀", self.unit and f"1/{self.unit}"),
                "wavelength": ("wavelength", self.unit),
                "wavenumber_cm": ("wavenumber", "cm⁻¹"), "energy_ev": ("energy", "eV"),
                "frequency_thz": ("frequency", "THz")}[self.summary["wave"]]

    def title(self, run: Record) -> str:
        if not run:
            return ""
        name, unit = self.wave_label()
        title = f"{name} = {run[self.summary['wave']]:.6g} {unit}".strip()
        if len(self.summary["sources"]) > 1:
            title += f", source {run['source']}"
        return title if run["converged"] else f"{title} (not converged)"

    def path(self, run: Record, kind: str, ending: str) -> Path:
        first = run["files"][0] if run.get("files") else ""
        return self.folder / (kind + "".join(Path(first).stem.partition("_")[1:]) + ending)

    def has(self, run: Record, kind: str, ending: str) -> bool:
        path = self.path(run, kind, ending)
        return path.name in run["files"] if run else path.exists()

    def table(self, run: Record, kind: str) -> Array:
        return np.genfromtxt(self.path(run, kind, ".csv"), delimiter=",", names=True, ndmin=1)


def save(figure: Figure, path: Path, dpi: int) -> None:
    part = path.with_name(path.name + ".part")
    try:
        figure.savefig(part, format=path.suffix[1:], dpi=dpi, bbox_inches="tight")
        os.replace(part, path)
    finally:
        part.unlink(missing_ok=True)


def pieces(traces: Array, key: str, *columns: Array) -> list[Array]:
    """The columns side by side, cut wherever the key changes."""
    return np.split(np.column_stack(columns), np.flatnonzero(np.diff(traces[key])) + 1)


def extent_of(vtk: Path) -> list[float]:
    """The edges of the map's pixels, from the header of its VTK file."""
    with vtk.open("rb") as file:
        lines = [file.readline().split() for _ in range(7)]
    size, origin, step = (np.array([float(x) for x in line[1:3]]) for line in lines[4:])
    step = np.where(size > 1, step, step[size.argmax()])
    low, high = origin - step / 2, origin + step * (size - 0.5)
    return [low[0], high[0], low[1], high[1]]


def part_of(values: Array, part: str, extent: list[float]) -> Array:
    if part != "gradient":
        return {"re": values.real, "im": values.imag, "abs": np.abs(values)}[part]
    # By differences between pixels. A ray is a kink or a step in u, and a bright line in this.
    steps = np.diff(extent)[[2, 0]] / values.shape
    squares = [np.abs(np.gradient(values, step, axis=axis)) ** 2
               for axis, step in enumerate(steps) if values.shape[axis] > 1]
    return np.sqrt(sum(squares, np.zeros(values.shape)))


def colour_scale(image: Array, part: str, clip: float) -> tuple[str, Normalize]:
    """A source or a tip is singular, so the colours span all but the most extreme points."""
    finite = image[np.isfinite(image)]
    low, middle, high = np.percentile(finite if finite.size else 0, [100 - clip, 40, clip])
    if part == "gradient" and 0 < middle < high:
        return "inferno", LogNorm(max(middle, high / 300), high)
    if part in ("abs", "gradient"):
        return "magma", Normalize(low, high)
    if min(-low, high) > 0.2 * max(-low, high):
        return "RdBu_r", Normalize(-max(-low, high), max(-low, high))
    return "viridis", Normalize(low, high)


def label_logarithms(axis: Axis) -> None:
    """Without the mathtext of matplotlib's own labels."""
    axis.set_major_formatter("{x:g}")
    axis.set_minor_formatter(NullFormatter())


def draw_field(results: Results, run: Record, options: argparse.Namespace) -> Figure:
    symbol, suffix = QUANTITIES[options.quantity]
    values = np.load(results.path(run, "field", suffix + ".npy"))
    extent = extent_of(results.path(run, "field", ".vtk"))
    shape = (extent[3] - extent[2]) / (extent[1] - extent[0])
    columns = 2 if shape > 0.45 and len(options.parts) % 2 == 0 else 1
    rows, width = len(options.parts) // columns, 6.6 if columns == 1 else 5
    height = (width - 1.4) * float(np.clip(shape, 0.2, 1.2))
    figure = Figure(figsize=(columns * width, rows * (height + 0.2) + 0.7), constrained_layout=True)
    grid = figure.subplots(rows, columns, squeeze=False)
    traces = results.table(run, "traces") if results.has(run, "traces", ".csv") else None
    for axes, part in zip(grid.flat, options.parts):
        image = part_of(values, part, extent)
        colours, norm = colour_scale(image, part, options.clip)
        shown = axes.imshow(image, extent=extent, origin="lower", cmap=colours, norm=norm,
                            aspect="equal" if 0.05 < shape < 20 else "auto")
        bar = figure.colorbar(shown, cax=axes.inset_axes([1.02, 0, 0.03, 1]), extend="both",
                              label=PARTS[part].format(symbol))
        if isinstance(norm, LogNorm):
            bar.locator = LogLocator(subs=(1, 3))
            label_logarithms(bar.ax.yaxis)
        if traces is not None:
            axes.add_collection(LineCollection(
                pieces(traces, "interface", traces["x"], traces["y"]), linewidths=0.6,
                colors="black" if colours == "RdBu_r" else "white"))
        if run and "at" in (source := results.summary["sources"][run["source"]]):
            axes.plot(*source["at"], "o", markersize=3, color="white", mec="black", mew=0.6)
        axes.set(xlim=extent[:2], ylim=extent[2:], xlabel=results.length_label("x"),
                 ylabel=results.length_label("y"))
        axes.label_outer()
    figure.suptitle(results.title(run))
    return figure


def draw_mesh(results: Results, run: Record) -> Figure:
    mesh, traces = results.table(run, "mesh"), results.table(run, "traces")
    shape = float(np.clip(np.ptp(traces["y"]) / np.ptp(traces["x"]), 0.3, 1))
    figure = Figure(figsize=(6.6, 5 * shape + 1), constrained_layout=True)
    axes = figure.subplots()
    low, high = mesh["degree"].min(), mesh["degree"].max()
    lines = LineCollection(pieces(traces, "element", traces["x"], traces["y"]), linewidths=2.5,
                           array=mesh["degree"], cmap="viridis", clim=(low - 0.5, high + 0.5))
    axes.add_collection(lines)
    axes.plot(np.r_[mesh["x0"], mesh["x1"]], np.r_[mesh["y0"], mesh["y1"]], "k.", markersize=2.5)
    axes.set_aspect("equal", adjustable="datalim")
    figure.colorbar(lines, label="degree", ticks=MaxNLocator(integer=True, min_n_ticks=1))
    axes.set(xlabel=results.length_label("x"), ylabel=results.length_label("y"),
             title=f"{len(mesh)} elements, from {mesh['length'].min():.2g} to "
                   f"{mesh['length'].max():.2g} {results.unit}".strip() + " long")
    return figure


def draw_traces(results: Results, run: Record) -> Figure:
    traces = results.table(run, "traces")
    figure = Figure(figsize=(6.6, 4.8), constrained_layout=True)
    top, bottom = figure.subplots(2, sharex=True)
    evenly = np.linspace(0, traces["s"][-1], 4000)
    for axes, name in ((top, "u"), (bottom, "flux")):
        for part, colour in (("re", "C0"), ("im", "C1")):
            lines = pieces(traces, "interface", traces["s"], traces[f"{name}_{part}"])
            axes.add_collection(LineCollection(lines, colors=colour, label=part.capitalize()))
        axes.autoscale()
        # The flux may be unbounded at a corner, so limit it to what most of the boundary sees.
        size = np.hypot(traces[f"{name}_re"], traces[f"{name}_im"])
        most = 3 * np.nanpercentile(np.interp(evenly, traces["s"], size), 99)
        if most > 0:
            axes.set_ylim(*np.clip(axes.get_ylim(), -most, most))
        axes.set(ylabel=name, xlim=(0, evenly[-1]))
    top.legend(loc="center left", bbox_to_anchor=(1, 0.5))
    top.set_title(results.title(run))
    bottom.set_xlabel(results.length_label("arc length"))
    return figure


def draw_convergence(results: Results, run: Record) -> Figure:
    figure = Figure(figsize=(4.8, 3.6), constrained_layout=True)
    axes = figure.subplots()
    for key, style in (("estimated_error", "o-"), ("estimator", "s--")):
        points = [(level["unknowns"], level[key]) for level in run["levels"] if level[key]]
        if points:
            axes.plot(*zip(*points), style, markersize=4, label=key.replace("_", " "))
    axes.axhline(results.summary["tolerance"], color="grey", linestyle=":", label="tolerance")
    axes.set(yscale="log", xlabel="unknowns", ylabel="error", title=results.title(run))
    label_logarithms(axes.yaxis)
    axes.legend()
    return figure


def responses(results: Results, run: Record) -> dict[tuple[str, str], float]:
    """What a spectrum shows of a run, by the label of its axis and of its curve."""
    width = results.length_label("cross section")
    found = {(width, key): run.get(key) for key in ("extinction", "scattering", "absorption")}
    found["Purcell factor", ""] = run.get("purcell")
    for i, probe in enumerate(run["probes"][:4]):
        found["|u|", "at ({:g}, {:g})".format(*probe["at"])] = probe["u"] and np.hypot(*probe["u"])
    return {key: value for key, value in found.items() if value is not None}


def draw_spectrum(results: Results) -> Figure | None:
    wave, several = results.summary["wave"], len(results.summary["sources"]) > 1
    runs = sorted((run for run in results.summary["runs"] if run["source"] < MOST_RUNS),
                  key=lambda run: run[wave])
    found = [responses(results, run) for run in runs]
    curves = list(dict.fromkeys((run["source"], *key) for run, f in zip(runs, found) for key in f))
    labels = list(dict.fromkeys(label for _, label, _ in curves))
    if not labels:
        return None
    figure = Figure(figsize=(6.6, 1 + 2.4 * len(labels)), constrained_layout=True)
    panels = dict(zip(labels, figure.subplots(len(labels), sharex=True, squeeze=False).flat))
    for source, label, name in curves:
        x, y, good = np.array([(run[wave], f.get((label, name), np.nan), run["converged"])
                               for run, f in zip(runs, found) if run["source"] == source]).T
        axes = panels[label]
        axes.plot(x, y, "o-" if len(x) < 30 else "-", markersize=3,
                  label=f"{name} (source {source})" if several else name)
        axes.plot(x[good == 0], y[good == 0], "kx", label="" if good.all() else "not converged")
        axes.set_ylabel(label)
    for axes in panels.values():
        leading = axes.lines[0].get_ydata()
        if 0 < 100 * np.nanmin(leading) < np.nanmax(leading):  # weak resonances would not show
            axes.set_yscale("log")
            label_logarithms(axes.yaxis)
        entries = dict(zip(*reversed(axes.get_legend_handles_labels())))
        if entries:
            axes.legend(entries.values(), entries.keys())
    name, unit = results.wave_label()
    axes.set_xlabel(f"{name} ({unit})" if unit else name)
    materials = ", ".join(list(dict.fromkeys(results.summary["bodies"]))[:4])
    panels[labels[0]].set_title(f"{materials} in {results.summary['background']}"[:80])
    return figure


def chosen_runs(results: Results, indices: list[int] | None) -> list[Record]:
    if not results.summary:
        return [{}]
    if indices:
        return [results.summary["runs"][i] for i in indices]
    runs = [run for run in results.summary["runs"] if run["files"]]
    if len(runs) <= MOST_RUNS:
        return runs
    return [max(runs, key=lambda run: next(iter(responses(results, run).values()), 0))]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--runs", type=int, nargs="+", help="places in result.json's list of runs")
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=list(PARTS))
    parser.add_argument("--quantity", choices=QUANTITIES, default="u")
    parser.add_argument("--clip", type=float, default=99.7, help="percentile of the top colour")
    parser.add_argument("--format", choices=("png", "pdf", "svg"), default="png")
    parser.add_argument("--dpi", type=int, default=160)
    options = parser.parse_args()
    results = Results(options.folder)
    if (options.folder / "result.json").exists():
        results.summary = json.loads((options.folder / "result.json").read_text(encoding="utf-8"))
    elif not any(options.folder.glob("*.csv")) and not any(options.folder.glob("*.npy")):
        parser.error(f"{options.folder} holds no results")
    matplotlib.rcParams.update({k: v for k, v in STYLE.items() if k in matplotlib.rcParams})

    def write(figure: Figure | None, run: Record, kind: str) -> None:
        if figure:
            save(figure, results.path(run, kind, f".{options.format}"), options.dpi)

    if any(run["frequency"] > 0 for run in results.summary.get("runs", [])):
        write(draw_spectrum(results), {}, "spectrum")
    for run in chosen_runs(results, options.runs):
        if results.has(run, "field", ".npy"):
            write(draw_field(results, run, options), run, "field")
        if results.has(run, "mesh", ".csv") and results.has(run, "traces", ".csv"):
            write(draw_mesh(results, run), run, "mesh")
            write(draw_traces(results, run), run, "traces")
        if run.get("levels"):
            write(draw_convergence(results, run), run, "convergence")


if __name__ == "__main__":
    main()
