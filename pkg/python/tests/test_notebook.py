"""Tests what needs NumPy and Matplotlib, and runs the example notebook."""
from __future__ import annotations

import ast
import contextlib
import io
import json
import math
import unittest
from pathlib import Path
from typing import Any

import numpy
from matplotlib import pyplot
from matplotlib.figure import Figure

from morseflow import prove


def axes() -> Any:
    return Figure().add_subplot()


def drawn(ax: Any, label: str) -> list[list[float]]:
    """Returns the points of all lines with a label."""
    return [point for line in ax.lines if line.get_label().lstrip("_") == label for point in line.get_xydata().tolist()]


def covered(ax: Any, x: float, y: float) -> bool:
    return any(path.contains_point((x, y)) for area in ax.collections for path in area.get_paths())


class Plots(unittest.TestCase):
    def test_numpy_values(self) -> None:
        r = prove(["x' = a + b + c - x"], domain={"x": numpy.array([-2, 2])}, budget=numpy.int64(1),
                  parameters={"a": numpy.float32(0.1), "b": numpy.array(0.2), "c": numpy.array([0.3, 0.4])})
        self.assertEqual([p.get("value") or p["range"] for p in r.json["parameters"]], ["0.1", "0.2", ["0.3", "0.4"]])

    def test_a_portrait_is_in_data_coordinates(self) -> None:
        r = prove(["u = y - 5", "g = 1 - x^2 - u^2", "x' = g*x - u", "y' = g*u + x"],
                  domain={"x": (-2, 2), "y": (3, 7)}, depth=6)
        ax = axes()
        ax.set_ylabel("mine")
        self.assertIs(r.plot(ax, variables=["y", "x"]), ax)
        self.assertEqual((ax.get_xlabel(), ax.get_ylabel()), ("y", "mine"))
        self.assertTrue(numpy.allclose(drawn(ax, "repelling equilibrium"), [[5, 0]]))
        circle = drawn(ax, "attracting cycle")
        self.assertGreater(len(circle), 100)
        self.assertTrue(numpy.allclose([math.hypot(y - 5, x) for y, x in circle], 1, atol=1e-3))
        self.assertEqual([covered(ax, 5.6, 0.8), covered(ax, 5.3, 0.4), covered(ax, 6.5, 1.5)], [True, False, False])
        self.assertEqual(ax.dataLim.extents.tolist(), [3, -2, 7, 2])

        (mine,) = ax.plot([0], [0])
        self.assertEqual(mine.get_color(), axes().plot([0], [0])[0].get_color())
        self.assertTrue(all(mark.zorder < mine.zorder for mark in [*ax.lines[:-1], *ax.collections]))
        self.assertFalse(r.plot(axes(), sets=False).collections)
        with self.assertRaisesRegex(ValueError, "'z' is not one of x, y"):
            r.plot(ax, variables=["x", "z"])

    def test_a_cycle_is_cut_at_the_seam(self) -> None:
        r = prove(["a' = 1", "r' = 1 - r"], domain={"a": (-1, 1), "r": (0, 2)}, periodic=["a"], depth=5)
        angles = numpy.array(drawn(r.plot(axes()), "attracting cycle"))[:, 0]
        self.assertTrue(-1 <= numpy.nanmin(angles) < -0.9 and 0.9 < numpy.nanmax(angles) <= 1)
        self.assertLess(numpy.nanmax(numpy.abs(numpy.diff(angles))), 0.1)

    def test_the_phase_line_of_a_map(self) -> None:
        ax = prove(["x' = 3.2*x*(1 - x)"], kind="map", domain={"x": (0, 1)}).plot(axes())
        self.assertTrue(numpy.allclose(sorted(drawn(ax, "repelling fixed point")), [[0.0, 0], [11 / 16, 0]]))
        orbit = [[(4.2 + sign * 0.84**0.5) / 6.4, 0] for sign in (-1, 1)]
        self.assertTrue(numpy.allclose(sorted(drawn(ax, "attracting orbit")), orbit))

    def test_branches(self) -> None:
        r = prove(["u = y - 5", "g = a - x^2 - u^2", "x' = g*x - u", "y' = g*u + x"],
                  domain={"x": (-2, 2), "y": (3, 7)}, vary={"a": (-0.5, 1, 1)}, depth=5, budget=1)
        ax = r.plot(axes(), variables=["y"])
        self.assertTrue(numpy.allclose(drawn(ax, "hopf"), [[0, 5]], atol=1e-4))
        a, y = numpy.transpose(drawn(ax, "attracting equilibrium"))
        self.assertTrue(a.min() == -0.5 and a.max() < 1e-4 and numpy.allclose(y, 5))
        a, y = numpy.transpose(drawn(ax, "attracting cycle"))
        self.assertTrue(y.min() < 4.5 < 5.5 < y.max() and numpy.allclose((y - 5)**2, a, atol=0.02))
        labels = ax.get_legend_handles_labels()[1]
        self.assertEqual(len(labels), len(set(labels)))

    def test_the_curve_of_folds(self) -> None:
        r = prove(["x' = a + b*x - x^3"], domain={"x": (-2, 2)}, vary={"a": (0.1, 0.6, 1), "b": (0.5, 1.5, 1)})
        ax = r.plot(axes())
        self.assertEqual((ax.get_xlabel(), ax.get_ylabel()), ("a", "b"))
        self.assertEqual([covered(ax, 2 * (0.9 / 3)**1.5, 0.9), covered(ax, 0.2, 1.4)], [True, False])


class Notebook(unittest.TestCase):
    def test_its_cells_run(self) -> None:
        cells = json.loads(Path("notebook.ipynb").read_text())["cells"]
        names: dict[str, object] = {}
        pictures = []
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            for cell in cells:
                if cell["cell_type"] == "code":
                    self.assertEqual(cell["outputs"], [])
                    shown = self.run_cell("".join(cell["source"]), names)
                    pictures += [shown._repr_svg_()] if hasattr(shown, "_repr_svg_") else []
        self.assertEqual(len(pictures), 1)
        self.assertIn("VERIFIED: 2 stable equilibria", pictures[0])
        self.assertIn("What attracts", printed.getvalue())
        self.assertEqual(len(pyplot.get_fignums()), 2)
        self.assertEqual(len(drawn(pyplot.gca(), "fold")), 2)
        for number in pyplot.get_fignums():
            pyplot.figure(number).savefig(io.BytesIO(), format="png")

    def run_cell(self, source: str, names: dict[str, object]) -> Any:
        """Returns the value of the last statement, as a notebook shows it."""
        *statements, last = ast.parse(source).body
        exec("\n".join(map(ast.unparse, statements)), names)
        return (eval if isinstance(last, ast.Expr) else exec)(ast.unparse(last), names)
