"""Draws a result on Matplotlib axes. The marks lie below the user's own, and take no colour from their cycle."""
from __future__ import annotations

import csv
import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import TYPE_CHECKING

from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgb

from . import _spelling as spell
from ._data import Diagram, Interval, middle

if TYPE_CHECKING:
    from ._result import Result

# Matplotlib puts the user's collections at 1, and lines at 2.
AREAS, CURVES, POINTS = 0.5, 1.7, 1.8

MOST_VECTOR_RECTANGLES = 5000  # more would swell a PDF or SVG file

LINES = {"attracting": "-", "saddle": "--", "repelling": "--", None: ":"}
FILLS = {"attracting": "full", "saddle": "left", "repelling": "none", "undecided": "full"}
BIFURCATIONS = {"fold": "o", "hopf": "s", "neimark-sacker": "s", "transcritical": "D", "flip": "D"}


def plot(result: Result, ax: Axes | None, variables: Sequence[str] | None, sets: bool) -> Axes:
    diagram = result.diagram
    varied = diagram["parameters"] if diagram else []
    if len(varied) > 2:
        raise ValueError("three parameters do not fit on one pair of axes; use picture()")
    shown = choose(result.variables, variables, 2 - len(varied))
    if ax is None:
        from matplotlib.pyplot import gca

        ax = gca()

    if diagram is None:
        if sets:
            draw_sets(ax, result, shown)
        draw_orbits(ax, result, shown)
    elif shown:
        draw_branches(ax, result, diagram, shown[0])
    else:
        draw_curves(ax, diagram)

    names = varied + [result.variables[axis] for axis in shown]
    for name, axis in zip(names, (ax.xaxis, ax.yaxis)):
        if not axis.get_label_text():
            axis.set_label_text(name)
    ranges = extent(result, shown)
    ax.update_datalim(list(zip(*on_plane(ranges))), updatey=len(ranges) == 2)
    ax.autoscale_view()
    return ax


def choose(known: list[str], wanted: Sequence[str] | None, most: int) -> list[int]:
    """Returns the numbers of the variables to show."""
    if wanted is None:
        return list(range(min(most, len(known))))
    names = spell.items(wanted, "variables", "a list of names")
    if not min(1, most) <= len(names) <= most:
        raise ValueError(f"variables: this plot has room for {most}, and {len(names)} are given")
    for name in names:
        if name not in known:
            raise ValueError(f"variables: {name!r} is not one of {', '.join(known)}")
    return [known.index(str(name)) for name in names]


def extent(result: Result, shown: list[int]) -> list[Interval]:
    """Returns the ranges that the result speaks of: of the parameters that vary, or else of the domain."""
    if result.diagram is None:
        return [result.json["domain"][axis] for axis in shown]
    first, last = result.diagram["cells"][0], result.diagram["cells"][-1]
    return [[lo, hi] for (lo, _), (_, hi) in zip(first["ranges"], last["ranges"])]


def once(ax: Axes, label: str) -> str:
    """Returns a label, hidden from the legend if the axes have it already."""
    return "_" + label if label in ax.get_legend_handles_labels()[1] else label


def joined(intervals: Iterable[Interval]) -> list[Interval]:
    """Returns the pieces of the union."""
    pieces: list[Interval] = []
    for lo, hi in sorted(intervals):
        if pieces and lo <= pieces[-1][1]:
            pieces[-1][1] = max(pieces[-1][1], hi)
        else:
            pieces.append([lo, hi])
    return pieces


def draw_rectangles(ax: Axes, sides: Iterable[Sequence[Interval]], colour: object, label: str) -> None:
    """Draws the union column by column, since Matplotlib is slow with a polygon for each box."""
    columns = defaultdict(list)
    for (x0, x1), height in sides:
        columns[x0, x1].append(height)
    corners = [
        [(x0, y0), (x1, y0), (x1, y1), (x0, y1)] for (x0, x1), heights in columns.items() for y0, y1 in joined(heights)
    ]
    ax.add_collection(PolyCollection(
        corners, color=colour, linewidth=0.5, label=label, zorder=AREAS, snap=False,
        rasterized=len(corners) > MOST_VECTOR_RECTANGLES))


def draw_sets(ax: Axes, result: Result, shown: list[int]) -> None:
    for owner, boxes in result.boxes().items():
        tint = tuple(0.55 + 0.45 * part for part in to_rgb(f"C{owner}"))
        label = f"set {owner}" + ("" if result.morse_sets[owner]["verified"] else ", not verified")
        if len(shown) == 2:
            draw_rectangles(ax, ([box[axis] for axis in shown] for box in boxes), tint, label)
        else:
            starts, ends = zip(*joined(box[shown[0]] for box in boxes))
            ax.hlines([0] * len(starts), starts, ends, colors=[tint], linewidth=12, label=label, zorder=AREAS)
            ax.scatter(starts, [0] * len(starts), s=12**2, color=tint, marker="|", zorder=AREAS)  # however short


def draw_orbits(ax: Axes, result: Result, shown: list[int]) -> None:
    noun = "equilibrium" if result.json["kind"] == "flow" else "fixed point"
    for equilibrium in result.equilibria:
        draw_points(ax, [equilibrium["point"]], shown, equilibrium["unstable"], noun, "o")
    for cycle in result.cycles:
        if "points" in cycle:
            draw_points(ax, [middle(hull) for hull in cycle["points"]], shown, cycle["unstable"], "orbit", "s")
        elif "path" in cycle:
            closed = cycle["path"] + cycle["path"][:1]
            columns = [wrapped(result, axis, [point[axis] for point in closed]) for axis in shown]
            label = once(ax, f"{cycle['stability'] or 'undecided'} cycle")
            ax.plot(*on_plane(columns), color="black", linestyle=LINES[cycle["stability"]], label=label, zorder=CURVES)


def draw_points(
    ax: Axes, points: list[list[float]], shown: list[int], unstable: int | None, noun: str, marker: str
) -> None:
    kind = {None: "undecided", len(points[0]): "repelling", 0: "attracting"}.get(unstable, "saddle")
    ax.plot(
        *on_plane([[point[axis] for point in points] for axis in shown]),
        linestyle="none", marker=marker, color="grey" if unstable is None else "black", fillstyle=FILLS[kind],
        markerfacecoloralt="white", label=once(ax, f"{kind} {noun}"), zorder=POINTS)


def on_plane(columns: list[list[float]]) -> list[list[float]]:
    """Puts a phase line at height 0."""
    return columns if len(columns) == 2 else [columns[0], [0.0] * len(columns[0])]


def wrapped(result: Result, axis: int, values: list[float]) -> list[float]:
    """Returns the values of a curve within a periodic axis. The first beyond each seam is NaN, to lift the pen."""
    if not result.json["periodic"][axis]:
        return values
    lo, hi = result.json["domain"][axis]
    inside = [lo + (x - lo) % (hi - lo) for x in values]
    return inside[:1] + [x if abs(x - last) < (hi - lo) / 2 else math.nan for last, x in zip(inside, inside[1:])]


def draw_branches(ax: Axes, result: Result, diagram: Diagram, axis: int) -> None:
    # The columns are read by position, since a parameter may have the name of another column.
    _, *rows = csv.reader(result._render("--format=csv", "--branches").splitlines())
    parameter, least = 6, 8 + 2 * axis
    for (branch, kind, stability), group in groupby(rows, key=lambda row: row[:3]):
        samples = list(group)
        values = [float(row[parameter]) for row in samples]
        if not branch:
            heights = [float(row[least]) for row in samples]
            ax.plot(values, heights, linestyle="none", marker=BIFURCATIONS.get(kind, "o"), color="tab:red",
                    label=once(ax, kind), zorder=POINTS)
            continue
        colour = "black" if kind == "equilibrium" else "tab:blue" if stability == "attracting" else "tab:orange"
        for column in [least] if kind == "equilibrium" else [least, least + 1]:
            heights = wrapped(result, axis, [float(row[column]) for row in samples])
            ax.plot(values, heights, color=colour, linestyle=LINES[stability or None],
                    label=once(ax, f"{stability or 'undecided'} {kind}"), zorder=CURVES)
    for gap in diagram["gaps"] or []:
        if not gap["identified"]:
            ax.axvspan(*gap["ranges"][0], color="0.85", label=once(ax, "undecided"), zorder=AREAS)


def draw_curves(ax: Axes, diagram: Diagram) -> None:
    if diagram["gaps"]:
        draw_rectangles(ax, (gap["ranges"] for gap in diagram["gaps"]), "0.85", "not counted")
    curves = diagram["curves"] or []
    for number, kind in enumerate(sorted({piece["kind"] for piece in curves})):
        draw_rectangles(ax, (piece["ranges"] for piece in curves if piece["kind"] == kind), f"C{number}", kind)
