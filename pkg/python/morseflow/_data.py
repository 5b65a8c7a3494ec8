"""The types of the plain data in a result: the fields of render's JSON, which docs/reference/output.md describes.

None means not proved. An interval is [lo, hi], and a hull has one for each variable.
"""
from __future__ import annotations

from typing import Any, Literal, TypedDict

Interval = list[float]
Hull = list[Interval]
Json = dict[str, Any]


class Equilibrium(TypedDict):
    """An equilibrium of a flow, or a fixed point of a map."""

    set: int
    hull: Hull
    point: list[float]  # the middle of the hull
    unstable: int | None  # the number of unstable directions


class Cycle(TypedDict, total=False):
    """A periodic orbit."""

    set: int
    period: Interval | int | None  # a whole number for a map
    unique: bool | None
    # Of a flow:
    through: Hull | None
    stability: Literal["attracting", "saddle", "repelling"] | None
    multipliers: list[Interval] | None
    basin: Json
    path: list[list[float]]  # points close to it, which are no part of the proof
    # Of a map:
    points: list[Hull]
    unstable: int | None


class Entropy(TypedDict):
    at_least: float
    per: Literal["iterate", "period", "time"]
    set: int | None


class Index(TypedDict, total=False):
    betti: list[int]
    torsion: list[list[int]]
    polynomials: list[str]
    invariant_factors: list[list[str]]


class MorseSet(TypedDict, total=False):
    id: int
    boxes: int
    hull: Hull
    cells: list[int]
    holes: list[int]
    verified: bool | None
    relative: bool | None
    tube_boxes: int | None
    index: Index | None
    proved: list[str] | None
    likeness: str | None
    witnesses: list[Json | None] | None
    reason: str
    equilibria: list[Json] | None
    some_equilibria: list[Json]
    exact: bool | None
    cycle: Cycle | None
    cycles: list[Cycle] | None
    orbit: Cycle | None
    orbits: list[Cycle] | None
    basin: Json | None
    parts: list[Json]
    entropy: Entropy | None
    simulated_orbit: Json
    hides: str | None
    undecided: list[str]


class Diagram(TypedDict):
    """What is proved over the parameters that vary."""

    parameters: list[str]
    bifurcations: list[Json] | None
    intervals: list[Json] | None
    orbits: list[Json] | None
    curves: list[Json] | None
    counts: list[Json] | None
    gaps: list[Json] | None
    cells: list[Json]
    classes: list[Json]


def middle(hull: Hull) -> list[float]:
    return [lo / 2 + hi / 2 for lo, hi in hull]
