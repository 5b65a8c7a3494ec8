"""Tests check.py on horseshoes that are built by hand, and on those that the tools on PATH find."""
import math
import random
import subprocess
import unittest
from pathlib import Path

from mpmath import iv, mp

import check

Rows = list[list[str]]

# Each branch of the tent crosses [0.01, 0.99], for each slope in the range.
TENT = """
morseflow-certificate 1
kind map
variable x0 -1 2 line
range p0 2.5 3
let q0 1-x0
equation x0 p0*min(x0,q0)
bound 0.6931
""" + "".join(f"""
horseshoe ~0.69314 ~{lo} ~{hi}
strip 0 1
knot ~-0.01 ~0
knot ~1.01 ~0
edge 0 0 ~-0.01 ~0.45 ~1 0
edge 0 0 ~0.55 ~1.01 ~1 0
""" for lo, hi in [(2.5, 2.75), (2.75, 3)])

# The map triples an angle, and draws points to the graph of a sine, which a strip follows.
CYLINDER = """
morseflow-certificate 1
kind map
variable x0 0 1 circle
variable x1 -2 2 line
equation x0 3*x0
equation x1 sin(6*pi*x0)+(x1-sin(2*pi*x0))/4
bound 0.6931
horseshoe ~0.69314
strip 0 5
""" + "".join(f"knot ~{x / 200} ~{math.sin(math.pi * x / 100)} ~0 ~0.001\n" for x in range(-10, 111)) + """
edge 0 0 ~-0.02 ~0.19 ~1 0 0
edge 0 0 ~0.31 ~0.52 ~1 1 0
"""


def parsed(text: str) -> Rows:
    """Splits a certificate into words. One such as ~0.5 stands for that float."""
    rows = filter(None, map(str.split, text.splitlines()))
    return [[float(word[1:]).hex() if word[0] == "~" else word for word in row] for row in rows]


def bound_of(rows: Rows) -> float:
    return float(check.check(map(" ".join, rows)))


def certificate(system_file: bytes) -> str:
    data = system_file
    for stage in "mkgrid --adapt -", "enclose", "scc", "verify --repair", "conley", "render --format certificate":
        data = subprocess.run(stage.split(), input=data, stdout=subprocess.PIPE, check=True).stdout
    return data.decode()


class Formulas(unittest.TestCase):
    def test_a_form_holds_each_value(self) -> None:
        draw = random.Random(1)
        functions = {name: getattr(mp, name) for name in [*check.PRIMITIVES, *check.DERIVED] if hasattr(mp, name)}
        for name, function in (functions | {"abs": abs}).items():
            for _ in range(20):
                centre = draw.uniform(0.2, 0.8) + (name == "acosh") - 0.5 * (name in ("abs", "atan"))
                x = mp.mpf(centre + draw.uniform(-0.1, 0.1))
                form = check.Form(iv.mpf(centre), iv.mpf([centre - 0.1, centre + 0.1]), {0: check.ONE})
                y = check.evaluate(f"-{name}(x)^3/(x+2)^1.5-x^2", {"x": form})
                with mp.workprec(200):
                    value = -function(x) ** 3 / (x + 2) ** 1.5 - x**2
                    self.assertIn(value, y.range, name)
                    self.assertIn(value, y.centre + y.slopes[0] * (iv.mpf(x) - centre), name)

    def test_a_decimal_is_exact(self) -> None:
        self.assertTrue(check.evaluate("0.1", {}).range < 0.1)  # the float is larger


class ByHand(unittest.TestCase):
    def test_true_horseshoes_are_accepted(self) -> None:
        for text in TENT, CYLINDER:
            self.assertEqual(bound_of(parsed(text)), 0.6931)

    def test_each_fault_is_refused(self) -> None:
        for text, old, new, reason in [
            (TENT, "~2.75 ~3", "~2.7501 ~3", "do not cover"),
            (TENT, "range p0 2.5", "range p0 2.4999999999999999999", "do not cover"),
            (TENT, "~2.5 ~2.75", "~2.2 ~2.75", "opposite ends"),
            (TENT, "x0 -1 2", "x0 0 2", "leaves the domain"),
            (TENT, "min(x0,q0)", "min(x0,q0)+1e-9/(x0-0.3)", "misses its target"),
            (TENT, "min(x0,q0)", "erf(x0)", "lacks the function"),
            (TENT, "min(x0,q0)", "x0.real", "no formula"),
            (TENT, "knot ~1.01", "knot ~-0.01", "do not rise"),
            (TENT, "~0.55 ~1.01", "~0.55 ~1.02", "not in its strip"),
            (TENT, "~0.55 ~1.01", "~0.45 ~1.01", "overlaps"),
            (TENT, "~0.45 ~1 0", "~0.45 ~1 1", "turns on a line"),
            (TENT, "~0.45 ~1 0", "~0.45 ~0.5 0", "malformed"),
            (TENT, "~0.69314", "~0.69315", "weights fail"),
            (TENT, "strip 0 1", "strip 0 0", "weights fail"),
            (TENT, "bound 0.6931", "bound 0.69315", "the bound"),
            (TENT, "kind map", "kind flow", "for maps"),
            (CYLINDER, "~1 1 0", "~1 0 0", "opposite ends"),
            (CYLINDER, "x0 0 1 circle", "x0 0 0.5 circle", "meets itself"),
            (CYLINDER, "~0.001", "~0.0001", "misses its target"),
            (CYLINDER, "~0.001", "~-0.001", "half-width"),
            (CYLINDER, "))/4", "))*1.01", "misses its target"),
            (CYLINDER, "))/4", "))/4+0.01*exp(-1e12*(x0-0.1234)^2)", "misses its target"),
            (CYLINDER, "x1 -2 2", "x1 -2 0.9", "leaves the domain"),
        ]:
            with self.subTest(new), self.assertRaisesRegex(check.Refused, reason):
                bound_of(parsed(text.replace(old, new)))


class Circle(unittest.TestCase):
    def test_turns_and_ranges_are_read_as_they_are_written(self) -> None:
        """The map has degree 2 and no turning point, so its entropy is log 2."""
        text = certificate(b"""
            kind = "map"
            equations = ["s = sin(x)", "x' = 2*x + a*s*s + 1"]
            periodic = ["x"]
            domain = {x = [0, "2*pi"]}
            parameters = {a = [0.1, 0.101]}""")
        self.assertTrue(0.3 < bound_of(parsed(text)) < math.log(2))


class Henon(unittest.TestCase):
    text: str

    @classmethod
    def setUpClass(cls) -> None:
        cls.text = certificate((Path(__file__).parent.parent / "henon.toml").read_bytes())

    def setUp(self) -> None:
        self.rows = parsed(self.text)

    def lines(self, keyword: str) -> Rows:
        return [row for row in self.rows if row[0] == keyword]

    def refuse(self, reason: str) -> None:
        with self.assertRaisesRegex(check.Refused, reason):
            bound_of(self.rows)

    def test_it_is_accepted(self) -> None:
        self.assertTrue(0.44 < bound_of(self.rows) < 0.466)

    def test_a_forged_edge_is_refused(self) -> None:
        """The forged target is the heaviest, so the weights hold."""
        weights = [int(row[2]) for row in self.lines("strip")]
        targets = [int(row[2]) for row in self.lines("edge")]
        forged = next(n for n, j in enumerate(targets) if weights[j] < max(weights) and targets.count(j) > 1)
        self.lines("edge")[forged][2] = str(weights.index(max(weights)))
        self.refuse("the edge from strip")

    def test_overlapping_slices_are_refused(self) -> None:
        edge = self.lines("edge")[0]
        self.rows.insert(self.rows.index(edge), edge)
        self.refuse("overlaps")

    def test_an_inflated_bound_is_refused(self) -> None:
        self.lines("bound")[0][1] = "0.466"
        self.refuse("the bound")
        self.lines("horseshoe")[0][1] = (0.4661).hex()
        self.refuse("weights fail")
