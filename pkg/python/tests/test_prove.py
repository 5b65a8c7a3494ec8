"""Proves systems whose answers are known in closed form, with nothing installed but the wheel."""
from __future__ import annotations

import logging
import math
import os
import pickle
import subprocess
import tempfile
import unittest
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import morseflow
from morseflow import prove

LINE = {"x": (-2, 2)}

SBML = """<sbml xmlns="http://www.sbml.org/sbml/level3/version1/core" level="3" version="1"><model>
<listOfParameters><parameter id="x" value="0" constant="false"/><parameter id="a" value="1" constant="true"/>
</listOfParameters><listOfRules><rateRule variable="x"><math xmlns="http://www.w3.org/1998/Math/MathML">
<apply><minus/><ci>a</ci><ci>x</ci></apply></math></rateRule></listOfRules></model></sbml>"""


class InFolder(unittest.TestCase):
    def setUp(self) -> None:
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.addCleanup(os.chdir, os.getcwd())
        os.chdir(folder.name)

    def assert_holds(self, interval: Any, value: float) -> None:
        lo, hi = interval
        self.assertTrue(lo <= value <= hi and hi - lo < 1e-3, f"{interval} for {value}")


class DoubleWell(InFolder):
    r: morseflow.Result

    @classmethod
    def setUpClass(cls) -> None:
        cls.r = prove(["x' = y", "y' = x - x^3 - y/4"], domain={"x": (-2, 2), "y": (-2, 2)})

    def test_data(self) -> None:
        r = self.r
        self.assertEqual((r.verified, r.complete, r.cycles, r.entropy, r.diagram), (True, True, [], None, None))
        self.assertEqual(r.domain, {"x": (-2, 2), "y": (-2, 2)})
        found = sorted(r.equilibria, key=lambda e: e["point"])
        self.assertEqual([e["unstable"] for e in found], [0, 1, 0])
        boxes = r.boxes()
        for e, x in zip(found, (-1, 0, 1)):
            self.assert_holds(e["hull"][0], x)
            self.assertAlmostEqual(e["point"][0], x)
            index = r.morse_sets[e["set"]]["index"]
            self.assertEqual(index and index["betti"], [1, 0, 0] if x else [0, 1, 0])
            self.assertTrue(any(a <= x <= b and c <= 0 <= d for (a, b), (c, d) in boxes[e["set"]]))
        self.assertEqual(set(r.boxes("basins")), {found[0]["set"], found[2]["set"]})
        self.assertRegex(" | ".join(r.json["commands"]), r"^mkgrid --adapt .*\| verify --repair \| conley$")

    def test_report_and_pictures(self) -> None:
        self.assertRegex(str(self.r), r"(?sm)^VERIFIED: 2 stable equilibria.*\nTheorem")
        self.assertIn("exactly 3 equilibria", repr(self.r))
        self.assertEqual(ElementTree.fromstring(self.r._repr_svg_()).tag, "{http://www.w3.org/2000/svg}svg")
        picture = self.r.picture(variables=["y", "x"], zoom={"x": (0, "pi/2")}, nullclines=True, width=300)
        self.assertEqual(ElementTree.fromstring(picture._repr_svg_()).get("width"), "300")
        picture.export("-.png")
        self.assertEqual(Path("-.png").read_bytes()[:4], b"\x89PNG")
        with self.assertRaisesRegex(morseflow.Error, "^render: .*z"):
            self.r.picture(zoom={"z": (0, 1)}).export("none.svg")
        self.assertEqual(os.listdir(), ["-.png"])

    def test_saved_for_python_and_for_the_tools(self) -> None:
        self.r.save("well.mf")
        self.assertEqual(morseflow.load(Path("well.mf")).json, self.r.json)
        self.assertEqual(pickle.loads(pickle.dumps(self.r)).json, self.r.json)
        self.r.export("well.txt")
        report = subprocess.check_output([morseflow.TOOLS / "render", "--format=text", "well.mf"])
        self.assertEqual(report, Path("well.txt").read_bytes())

    def test_a_failed_save_leaves_nothing(self) -> None:
        os.mkdir("folder")
        with self.assertRaisesRegex(IsADirectoryError, "'folder'"):
            self.r.save("folder")
        with self.assertRaisesRegex(ValueError, "export"):
            self.r.save("well.svg")
        with self.assertRaisesRegex(ValueError, "save"):
            self.r.export("well.mf")
        self.assertEqual(os.listdir(), ["folder"])

    def test_a_broken_stream(self) -> None:
        Path("half.mf").write_bytes(self.r.stream[:len(self.r.stream) // 2])
        with self.assertRaisesRegex(morseflow.Error, "^render: "):
            morseflow.load("half.mf")


class Systems(InFolder):
    def test_files_of_each_kind(self) -> None:
        files = {
            "--help": "equations = [\"x' = a - x\"]\n[parameters]\na = 1",
            "-": "x'=a-x\npar a=1\ndone\n",
            "a $(b); c.xml": SBML,
        }
        for name, text in files.items():
            Path(name).write_text(text)
            r = prove(name if name == "-" else Path(name), domain=LINE, parameters={"a": 0.5})
            self.assert_holds(r.equilibria[0]["hull"][0], 0.5)

    def test_a_partial_domain_is_completed_aloud(self) -> None:
        with self.assertLogs("morseflow", logging.WARNING) as said:
            r = prove(["x'' = 3 - x - x'"], domain={"x'": (-1, 1)})
        self.assertRegex(said.output[0], "mkgrid: chose --domain x=")
        self.assertEqual(r.domain["x'"], (-1, 1))
        self.assert_holds(r.equilibria[0]["hull"][0], 3)

    def test_a_cycle_round_a_periodic_axis(self) -> None:
        r = prove(["a' = 2", "r' = 1 - r"], domain={"a": (0, "2*pi"), "r": (0, 2)}, periodic=["a"], depth=5)
        (cycle,) = r.cycles
        self.assert_holds(cycle["period"], math.pi)
        self.assertEqual((cycle["set"], cycle["stability"]), (0, "attracting"))
        self.assertLess(max(abs(radius - 1) for _, radius in cycle["path"]), 1e-3)

    def test_the_tent_map(self) -> None:
        r = prove(["x' = 3/2 - 3*abs(x - 1/2)"], kind="map", domain={"x": (-1, 2)}, periods=2, chaos=1, budget=1)
        self.assertEqual(r.json["periodic_points"], [2, 4])
        (orbit,) = [cycle for cycle in r.cycles if cycle["period"] == 2]
        self.assert_holds(min(orbit["points"])[0], 0.3)
        self.assertTrue(r.entropy and 0.5 < r.entropy["at_least"] <= math.log(2))

    def test_a_forced_system(self) -> None:
        r = prove(["x' = -x + cos(2*pi*t)"], domain=LINE, period="n", parameters={"n": 2}, depth=6, threads=1)
        self.assertEqual(r.json["period"], "n")
        self.assert_holds(r.equilibria[0]["hull"][0], 1 / (1 + 4 * math.pi**2))

    def test_folds(self) -> None:
        r = prove(["x' = a + x - x^3"], domain=LINE, vary={"a": (Fraction(-2, 3), Fraction(2, 3), 4)})
        assert r.diagram is not None
        self.assertEqual(len(r.diagram["cells"]), 4)
        left, right = r.diagram["bifurcations"] or []
        self.assert_holds(left["parameter"], -2 / 27**0.5)
        self.assert_holds(right["parameter"], 2 / 27**0.5)

    def test_not_verified_is_a_result(self) -> None:
        r = prove(["x' = 1/x"], domain=LINE, budget=1)
        self.assertEqual((r.verified, r.complete), (False, False))
        self.assertRegex(str(r), "(?m)^NOT VERIFIED")

    def test_values_arrive_as_they_were_meant(self) -> None:
        title = "\"a\" \\ “b” # ''' \U0001d465"
        r = prove(
            ["x' = a + b + c + d/10^30 + θ + f + g - x"], domain={"x": (0, "2*pi")}, name=title, logarithmic=["x"],
            parameters={"a": 0.1 + 0.2, "b": Fraction(-1, 3), "c": 1e-7, "d": 10**30 + 1, "θ": "pi/4",
                        "f": Decimal("0.12345678901234567890123"), "g": (0.1, Fraction(1, 9))})
        got = {p["name"]: p.get("value") or p["range"] for p in r.json["parameters"]}
        self.assertEqual((got.pop("θ"), got.pop("g"), r.json["name"]), ("pi/4", ["0.1", "1/9"], title))
        self.assertEqual({name: Fraction(text) for name, text in got.items()}, {
            "a": Fraction("0.30000000000000004"), "b": Fraction(-1, 3), "c": Fraction(1, 10**7), "d": 10**30 + 1,
            "f": Fraction("0.12345678901234567890123")})
        self.assertIsNotNone(r.json["logarithmic"][0])


class BadInput(InFolder):
    def refused(self, error: type[Exception], message: str, system: Any = ("x' = -x",), **arguments: Any) -> None:
        arguments.setdefault("domain", LINE)
        with self.subTest(message), self.assertRaisesRegex(error, message):
            prove(system, **arguments)

    def test_the_tool_that_failed_first_speaks(self) -> None:
        Error = morseflow.Error
        self.refused(Error, r"""^mkgrid: -:2:8: .*2\*x\n  "y' = 2x"]\n {9}\^$""", ["x' = y", "y' = 2x"])
        self.refused(Error, "^mkgrid: open absent.toml: [^\n]*$", "absent.toml")
        self.refused(Error, "^mkgrid: .*unknown parameter b", parameters={"b": 1})
        self.refused(Error, "^enclose: --threads 0[^\n]*$", threads=0)
        self.refused(Error, "^conley: --periods counts", periods=2)
        self.refused(Error, "put it in a list", "x' = -x")

    def test_what_cannot_be_handed_over(self) -> None:
        self.refused(TypeError, r"^parameters\['a'\]: True", parameters={"a": True})
        self.refused(TypeError, r"^parameters\['a'\]: 1j", parameters={"a": 1j})
        self.refused(ValueError, "inf is not a finite", domain={"x": (0, math.inf)})
        self.refused(ValueError, r"^domain\['x'\]: write \(lo, hi\)", domain={"x": (0, 1, 2)})
        self.refused(TypeError, r"^domain\['x'\]: write \(lo, hi\)", domain={"x": "01"})
        self.refused(TypeError, "^domain: write a dict", domain=[(0, 1)])
        self.refused(ValueError, "lo, hi, cells", vary={"a": (0, 1)})
        self.refused(TypeError, "^budget: 1.5", budget=1.5)
        self.refused(TypeError, "^periodic: write a list", periodic="x")
        self.refused(ValueError, "^kind: only for a list", "model.toml", kind="map")

    def test_text_stays_in_its_place(self) -> None:
        Error = morseflow.Error
        self.refused(Error, "^mkgrid: -:1:", ["x' = x/2\"]\nkind = \"map\"\n#"])
        self.refused(Error, "^mkgrid: -:2:", kind="map\"\nname = \"a")
        self.refused(Error, "^mkgrid: --set", parameters={"--output": "file"})
        self.refused(Error, "^mkgrid: --set", ["x' = a - x"], parameters={"a": "1 --output=file $(touch file)"})
        self.refused(ValueError, "neither", domain={"x": (0, "1,y=0:1")})
        self.refused(ValueError, "neither", domain={"y=0:1,x": (0, 1)})
        self.assertEqual(os.listdir(), [])
