#!/usr/bin/env python3
"""Checks a certificate of chaos for a map, in mpmath's interval arithmetic.

docs/reference/certificate.md has the format.

usage: check.py CERTIFICATE

The exit status is 0 if the bound is proved, and 1 with a reason if not.
"""
from __future__ import annotations

import ast
import math
import operator
import sys
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from fractions import Fraction
from functools import reduce
from multiprocessing import Pool

from mpmath import iv
from mpmath.ctx_iv import ivmpf as Interval

iv.prec = 80
ZERO, ONE = iv.mpf(0), iv.mpf(1)
MOST_HALVINGS, MOST_PIECES = 150, 200_000  # for one segment of a slice
Box = list[tuple[float, float]]


class Refused(Exception):
    """The certificate is not shown to prove its bound."""


def need(holds: object, reason: str) -> None:
    if not holds:  # mpmath compares intervals that overlap as None
        raise Refused(reason)


def bounded(x: Interval) -> Interval:
    if not isinstance(x, Interval) or not math.isfinite(float(x.delta.b)):
        raise ArithmeticError("a formula is undefined, or too steep")
    return x


# Formulas


@dataclass(slots=True)
class Form:
    """A continuous function g on a box with the centre c: g(e) lies in `range`, and in centre + Σ slopes[k]·(e - c)[k].

    A plain interval would forget that the image of a thin, slanted piece is thin. The slopes keep that.
    """

    centre: Interval
    range: Interval
    slopes: dict[int, Interval] = field(default_factory=dict)

    def __add__(self, other: Form) -> Form:
        return Form(self.centre + other.centre, self.range + other.range, added(self.slopes, other.slopes))

    def __neg__(self) -> Form:
        return Form(-self.centre, -self.range, self.negated())

    def __sub__(self, other: Form) -> Form:
        return Form(self.centre - other.centre, self.range - other.range, added(self.slopes, other.negated()))

    def __mul__(self, other: Form) -> Form:  # g·h - g(c)·h(c) = (g - g(c))·h + g(c)·(h - h(c))
        slopes = added(self.scaled(other.range), other.scaled(self.centre))
        return Form(self.centre * other.centre, self.range * other.range, slopes)

    def __truediv__(self, other: Form) -> Form:
        return self * other.through(lambda x: 1 / x, lambda x: -1 / x**2)

    def __pow__(self, other: Form) -> Form:
        if other.slopes or not iv.isint(other.range):
            return call("exp", other * call("log", self))
        n = int(other.range)
        return self * self if n == 2 else self.through(lambda x: x**n, lambda x: n * x ** (n - 1))

    def negated(self) -> dict[int, Interval]:
        return {k: -s for k, s in self.slopes.items()}

    def scaled(self, factor: Interval) -> dict[int, Interval]:
        return {k: factor * s for k, s in self.slopes.items()}

    def through(self, g: Callable[[Interval], Interval], derivative: Callable[[Interval], Interval]) -> Form:
        """Applies g, by the mean value theorem."""
        slopes = self.scaled(bounded(derivative(self.range))) if self.slopes else {}
        return Form(bounded(g(self.centre)), bounded(g(self.range)), slopes)


def added(a: dict[int, Interval], b: dict[int, Interval]) -> dict[int, Interval]:
    return a | b | {k: a[k] + b[k] for k in a.keys() & b.keys()}


def constant(x: Interval) -> Form:
    return Form(x, x)


Formula = Callable[[dict[str, Form]], Form]
OPERATORS: dict[type, Callable[[Form, Form], Form]] = {
    ast.Add: operator.add, ast.Sub: operator.sub, ast.Mult: operator.mul, ast.Div: operator.truediv,
    ast.Pow: operator.pow,
}
PRIMITIVES = {  # each with its derivative
    "exp": (iv.exp, iv.exp),
    "log": (iv.log, lambda x: 1 / x),
    "sqrt": (iv.sqrt, lambda x: 0.5 / iv.sqrt(x)),
    "sin": (iv.sin, iv.cos),
    "cos": (iv.cos, lambda x: -iv.sin(x)),
    "atan": (lambda x: iv.atan2(x, 1), lambda x: 1 / (1 + x**2)),
    "abs": (abs, lambda x: iv.mpf([1 if x.a >= 0 else -1, -1 if x.b < 0 else 1])),
}
DERIVED = {
    "min": "(a+b-abs(a-b))/2", "max": "(a+b+abs(a-b))/2", "tan": "sin(a)/cos(a)",
    "sinh": "(exp(a)-exp(-a))/2", "cosh": "(exp(a)+exp(-a))/2", "tanh": "1-2/(exp(2*a)+1)",
    "asin": "atan(a/sqrt(1-a^2))", "acos": "pi/2-asin(a)",
    "asinh": "log(a+sqrt(a^2+1))", "acosh": "log(a+sqrt(a^2-1))", "atanh": "log((1+a)/(1-a))/2",
}
FORMULAS: dict[str, Formula] = {}


def call(name: str, *arguments: Form) -> Form:
    if name in PRIMITIVES:
        (argument,) = arguments
        return argument.through(*PRIMITIVES[name])
    need(name in DERIVED, f"this checker lacks the function {name}")
    return evaluate(DERIVED[name], dict(zip("ab", arguments)))


def evaluate(text: str, names: dict[str, Form]) -> Form:
    if text not in FORMULAS:
        python = text.replace("^", "**")
        FORMULAS[text] = formula(ast.parse(python, mode="eval").body, python)
    return FORMULAS[text](names)


def formula(node: ast.expr, text: str) -> Formula:
    """Turns a syntax tree into a function. Python only parses the text, and never runs it."""
    match node:
        case ast.Constant(int() | float()) | ast.Name("pi"):
            digits = str(ast.get_source_segment(text, node))
            number = constant(+iv.pi if digits == "pi" else enclose(Fraction(digits)))
            return lambda names: number
        case ast.Name(name):
            return lambda names: names[name]
        case ast.UnaryOp(ast.USub(), operand):
            negated = formula(operand, text)
            return lambda names: -negated(names)
        case ast.BinOp(left, op, right) if type(op) in OPERATORS:
            x, y, operate = formula(left, text), formula(right, text), OPERATORS[type(op)]
            return lambda names: operate(x(names), y(names))
        case ast.Call(ast.Name(name), [_] | [_, _] as arguments, []):
            parts = [formula(argument, text) for argument in arguments]
            return lambda names: call(name, *(part(names) for part in parts))
    raise Refused(f"{text} is no formula")


def enclose(x: Fraction) -> Interval:
    return iv.mpf(x.numerator) / x.denominator


# The certificate


@dataclass
class System:
    variables: list[list[str]] = field(default_factory=list)  # name, lo, hi, line or circle
    ranges: list[list[str]] = field(default_factory=list)  # name, lo, hi
    lets: list[list[str]] = field(default_factory=list)  # name, formula
    equations: dict[str, str] = field(default_factory=dict)

    def ends(self, lines: list[list[str]]) -> list[tuple[Interval, Interval]]:
        return [(evaluate(line[1], {}).range, evaluate(line[2], {}).range) for line in lines]

    def circle(self, axis: int) -> bool:
        return self.variables[axis][3] == "circle"

    def image(self, inputs: list[Form]) -> list[Form]:
        names = {line[0]: x for line, x in zip(self.variables + self.ranges, inputs, strict=True)}
        for name, text in self.lets:
            names[name] = evaluate(text, names)
        return [evaluate(self.equations[line[0]], names) for line in self.variables]


@dataclass
class Strip:
    axis: int
    weight: int
    places: list[float] = field(default_factory=list)  # of the knots, along the axis
    knots: list[list[float]] = field(default_factory=list)  # the centre, and then the half-widths
    lines: dict[tuple[int, int], tuple[Interval, Interval]] = field(default_factory=dict)

    def line(self, k: int, column: int) -> tuple[Interval, Interval]:
        """Returns the value of a column at knot k, and its slope from there to the next."""
        if (k, column) not in self.lines:
            value = iv.mpf(self.knots[k][column])
            slope = (self.knots[k + 1][column] - value) / (iv.mpf(self.places[k + 1]) - self.places[k])
            self.lines[k, column] = value, slope
        return self.lines[k, column]

    def at(self, k: int, column: int, offset: Interval) -> Interval:
        value, slope = self.line(k, column)
        return value + slope * offset

    def segments(self, lo: float, hi: float) -> Iterable[tuple[int, float, float]]:
        """Cuts [lo, hi], which lies within the span, at the knots."""
        first = min(bisect_right(self.places, lo), len(self.places) - 1) - 1
        for k in range(first, max(bisect_left(self.places, hi), first + 1)):
            yield k, max(lo, self.places[k]), min(hi, self.places[k + 1])


@dataclass
class Edge:
    source: int
    target: int
    lo: float
    hi: float
    turns: list[int]


@dataclass
class Horseshoe:
    entropy: float
    parameters: Box
    strips: list[Strip] = field(default_factory=list)
    edges: list[Edge] = field(default_factory=list)


def floats(words: Iterable[str]) -> list[float]:
    numbers = [float.fromhex(word) for word in words]
    need(all(map(math.isfinite, numbers)), "a number is not finite")
    return numbers


def read(lines: Iterable[str]) -> tuple[System, str, list[Horseshoe]]:
    rows = filter(None, (line.partition("#")[0].split() for line in lines))
    need(next(rows, None) == ["morseflow-certificate", "1"], "this is no certificate of version 1")
    need(next(rows, None) == ["kind", "map"], "this checker is for maps")
    system, bound = System(), "0"
    shoes: list[Horseshoe] = []
    for row in rows:
        dim = len(system.variables)
        match row:
            case ["variable", _, _, _, "line" | "circle"] if not shoes:
                system.variables.append(row[1:])
            case ["range", _, _, _] if not shoes:
                system.ranges.append(row[1:])
            case ["let", _, _]:
                system.lets.append(row[1:])
            case ["equation", name, text] if name not in system.equations:
                system.equations[name] = text
            case ["bound", text]:
                bound = text
            case ["horseshoe", *words] if len(words) == 1 + 2 * len(system.ranges):
                entropy, *ends = floats(words)
                shoes.append(Horseshoe(entropy, list(zip(ends[::2], ends[1::2]))))
            case ["strip", axis, weight] if shoes and 0 <= int(axis) < dim:
                shoes[-1].strips.append(Strip(int(axis), int(weight)))
            case ["knot", *words] if shoes and shoes[-1].strips and len(words) == 2 * dim:
                strip = shoes[-1].strips[-1]
                strip.knots.append(floats(words))
                strip.places.append(strip.knots[-1][strip.axis])
            case ["edge", i, j, lo, hi, time, *turns] if shoes and floats([time]) == [1] and len(turns) == dim:
                start, end = floats([lo, hi])
                shoes[-1].edges.append(Edge(int(i), int(j), start, end, [int(n) for n in turns]))
            case _:
                raise Refused(f"this line is malformed, or out of place: {' '.join(row)}")
    return system, bound, shoes


# The graph


def check_graph(system: System, shoe: Horseshoe) -> None:
    dim, sides = len(system.variables), system.ends(system.variables)
    need(shoe.strips and all(lo <= hi for lo, hi in shoe.parameters), "a horseshoe is empty")
    for i, strip in enumerate(shoe.strips):
        places, (lo, hi) = strip.places, sides[strip.axis]
        need(len(places) > 1 and all(map(operator.lt, places, places[1:])), f"the knots of strip {i} do not rise")
        need(all(min(k[dim:]) == k[dim + strip.axis] == 0 for k in strip.knots), f"strip {i} has a wrong half-width")
        need(not system.circle(strip.axis) or iv.mpf(places[-1]) - places[0] < hi - lo, f"strip {i} meets itself")
    sums, last = [0] * len(shoe.strips), (0, -math.inf)
    for n, e in enumerate(shoe.edges):
        need(0 <= e.source < len(sums) and 0 <= e.target < len(sums), f"edge {n} does not join two strips")
        places = shoe.strips[e.source].places
        need(places[0] <= e.lo < e.hi <= places[-1], f"the slice of edge {n} is not in its strip")
        need(last < (e.source, e.lo), f"the slice of edge {n} overlaps or precedes the one before")
        need(all(system.circle(a) for a in range(dim) if e.turns[a]), f"edge {n} turns on a line")
        last = (e.source, e.hi)
        sums[e.source] += shoe.strips[e.target].weight
    growth = iv.exp(shoe.entropy)
    for i, strip in enumerate(shoe.strips):
        need(strip.weight > 0 and growth * strip.weight <= sums[i], f"the weights fail at strip {i}")
    pairs = [(e.source, e.target) for e in shoe.edges]
    connected = reached(pairs) == reached((j, i) for i, j in pairs) == len(shoe.strips)
    need(connected, "the graph is not strongly connected")


def reached(pairs: Iterable[tuple[int, int]]) -> int:
    """Counts the vertices to which a path leads from 0."""
    after: dict[int, list[int]] = {}
    for i, j in pairs:
        after.setdefault(i, []).append(j)
    seen, queue = {0}, [0]
    while queue:
        fresh = set(after.get(queue.pop(), [])) - seen
        seen |= fresh
        queue += fresh
    return len(seen)


def covered(ranges: list[tuple[Interval, Interval]], boxes: list[Box]) -> bool:
    """Tells whether boxes cover the ranges, by sweeping along the first."""
    if not ranges:
        return bool(boxes)
    lo, hi = ranges[0]
    cuts = sorted({end for box in boxes for end in box[0] if lo.a < end < hi.b})
    return all(
        covered(ranges[1:], [box[1:] for box in boxes if box[0][0] <= start and end <= box[0][1]])
        for start, end in zip([lo.a, *cuts], [*cuts, hi.b]))


# The covering relations


@dataclass
class Image:
    """That of a piece. `offsets` has the values of e - c, for the symbols e of the forms."""

    forms: list[Form]
    offsets: list[Interval]

    def spread(self, centre: Interval, slopes: dict[int, Interval]) -> Interval:
        return reduce(operator.add, (s * self.offsets[k] for k, s in slopes.items()), centre)

    def along(self, strip: Strip) -> Interval:
        return self.spread(self.forms[strip.axis].centre, self.forms[strip.axis].slopes)

    def beyond(self, upper: bool, strip: Strip) -> bool:
        v = self.along(strip)
        return bool(v > strip.places[-1] if upper else v < strip.places[0])

    def beyond_or_within(self, strip: Strip) -> bool:
        """Encloses each other coordinate y between parallel lines over that of the strip, v.

        Those lines and the sides of the strip are straight between knots, so it is enough to compare them there.
        """
        v, values, dim = self.forms[strip.axis], self.along(strip), len(self.forms)
        lo = max(math.nextafter(float(values.a), -math.inf), strip.places[0])
        hi = min(math.nextafter(float(values.b), math.inf), strip.places[-1])
        if lo > hi:
            return True
        segments = list(strip.segments(lo, hi))
        corners = [(k, start) for k, start, _ in segments] + [(segments[-1][0], hi)]
        for axis, y in enumerate(self.forms):
            if axis == strip.axis:
                continue
            tilt = iv.mpf(self.tilt(v, y))
            band = self.spread(y.centre - tilt * v.centre, added(y.slopes, v.scaled(-tilt)))
            for k, place in corners:
                u = iv.mpf(place)
                offset = u - strip.places[k]
                if not abs(band + tilt * u - strip.at(k, axis, offset)) <= strip.at(k, dim + axis, offset):
                    return False
        return True

    def tilt(self, v: Form, y: Form) -> float:
        """Fits y to a multiple of v by least squares. Any number would be sound."""
        moves = [(float(s.a), float(y.slopes.get(k, ZERO).a), float(self.offsets[k].b)) for k, s in v.slopes.items()]
        tilt = sum(a * b * r * r for a, b, r in moves) / (sum(a * a * r * r for a, _, r in moves) or 1)
        return tilt if math.isfinite(tilt) else 0

    def widest(self, inputs: list[Form]) -> int:
        """Returns the symbol that moves the piece and its image most."""
        forms = inputs + self.forms
        sizes = [sum(float(abs(f.slopes.get(k, ZERO) * r).b) for f in forms) for k, r in enumerate(self.offsets)]
        return sizes.index(max(sizes))


@dataclass
class Covering:
    system: System
    parameters: Box
    source: Strip
    target: Strip
    edge: Edge

    def check(self) -> None:
        e, sides = self.edge, self.system.ends(self.system.variables)
        self.domain = [(a, lo, hi) for a, (lo, hi) in enumerate(sides) if not self.system.circle(a)]
        self.shifts = {a: constant(-n * (hi - lo)) for a, ((lo, hi), n) in enumerate(zip(sides, e.turns)) if n}
        segments = list(self.source.segments(e.lo, e.hi))
        first, last = (segments[0][0], e.lo, e.lo), (segments[-1][0], e.hi, e.hi)
        where = f"the edge from strip {e.source} to strip {e.target}"
        corner = [(lo, lo) for lo, _ in self.piece(e.lo, e.lo)]
        falls = self.image(*self.inputs(first[0], corner)).beyond(True, self.target)
        crosses = (self.holds(*first, lambda image: image.beyond(falls, self.target))
                   and self.holds(*last, lambda image: image.beyond(not falls, self.target)))
        need(crosses, f"{where} leaves the domain, or does not land beyond opposite ends")
        for segment in segments:
            inside = self.holds(*segment, lambda image: image.beyond_or_within(self.target))
            need(inside, f"{where} leaves the domain, or misses its target near {segment[1]}")

    def piece(self, lo: float, hi: float) -> Box:
        """A piece has a side for each variable and each range. Across the strip, it is counted in half-widths."""
        sides = [(-1.0, 1.0)] * len(self.system.variables) + self.parameters
        sides[self.source.axis] = (lo, hi)
        return sides

    def image(self, inputs: list[Form], offsets: list[Interval]) -> Image:
        forms = self.system.image(inputs)
        return Image([y + self.shifts[a] if a in self.shifts else y for a, y in enumerate(forms)], offsets)

    def holds(self, k: int, lo: float, hi: float, test: Callable[[Image], bool]) -> bool:
        """Tells whether a part of segment k can be cut into pieces in the domain whose images pass a test."""
        stack = [(0, self.piece(lo, hi))]
        for _ in range(MOST_PIECES):
            if not stack:
                return True
            depth, piece = stack.pop()
            inputs, offsets = self.inputs(k, piece)
            try:
                image = self.image(inputs, offsets)
                if test(image) and all(low <= inputs[a].range <= high for a, low, high in self.domain):
                    continue
                side = image.widest(inputs[:len(image.forms)])
            except (ArithmeticError, ValueError):  # a formula may be undefined in the piece
                side = Image([], offsets).widest(inputs)
            if depth == MOST_HALVINGS:
                return False
            start, end = piece[side]
            for half in (start, (start + end) / 2), ((start + end) / 2, end):
                stack.append((depth + 1, [*piece[:side], half, *piece[side + 1:]]))
        return False

    def inputs(self, k: int, piece: Box) -> tuple[list[Form], list[Interval]]:
        """Returns the forms of the variables and parameters on a parallelepiped round a piece, and its offsets."""
        strip, dim = self.source, len(self.system.variables)
        forms = [Form(iv.mpf((lo + hi) / 2), iv.mpf([lo, hi]), {a: ONE}) for a, (lo, hi) in enumerate(piece)]
        u = forms[strip.axis]
        offsets = [f.range - f.centre for f in forms]
        middle, along = u.centre - strip.places[k], u.range - strip.places[k]
        for a in range(dim):
            if a != strip.axis:
                across, slope = forms[a].range * strip.at(k, dim + a, along), strip.line(k, a)[1]
                shift = across.mid
                centre, offsets[a] = strip.at(k, a, middle) + shift, across - shift
                forms[a] = Form(centre, centre + slope * offsets[strip.axis] + offsets[a], {strip.axis: slope, a: ONE})
        return forms, offsets


def check(lines: Iterable[str]) -> str:
    """Returns the bound of a certificate, or raises Refused."""
    system, bound, shoes = read(lines)
    need(covered(system.ends(system.ranges), [s.parameters for s in shoes]), "the horseshoes do not cover the ranges")
    for shoe in shoes:
        need(0 < Fraction(bound) <= Fraction(shoe.entropy), "the bound is not positive, or exceeds that of a horseshoe")
        check_graph(system, shoe)
    edges = (Covering(system, s.parameters, s.strips[e.source], s.strips[e.target], e) for s in shoes for e in s.edges)
    with Pool() as pool:
        for _ in pool.imap(Covering.check, edges, chunksize=8):
            pass
    return bound


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    try:
        with open(sys.argv[1], encoding="utf-8") as file:
            print(f"accepted: the topological entropy is at least {check(file)} per iterate")
    except (Refused, OSError, ValueError, ArithmeticError, SyntaxError, KeyError, RecursionError) as fault:
        sys.exit(f"refused: {fault}" if isinstance(fault, Refused) else f"refused: {fault!r}")
