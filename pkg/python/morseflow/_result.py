"""A stream, and what render makes of it."""
from __future__ import annotations

import csv
import json
import os
import uuid
from collections.abc import Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from . import _spelling as spell
from ._data import Cycle, Diagram, Entropy, Equilibrium, Hull, Json, MorseSet, middle
from ._spelling import Range
from ._tools import FileName, file_argument, run

if TYPE_CHECKING:
    from matplotlib.axes import Axes

NOTEBOOK_WIDTH = 800  # pixels

# A stream must not pass for one of these.
EXPORT_ENDINGS = ".svg .png .pdf .html .htm .txt .json .jsonl .csv .dot .gv .toml .cert".split()


class Picture:
    """A picture of a result, which a notebook shows."""

    def __init__(self, stream: bytes, flags: Sequence[str]) -> None:
        self._stream = stream
        self._flags = flags

    @cached_property
    def svg(self) -> str:
        return run([["render", f"--width={NOTEBOOK_WIDTH}", *self._flags]], self._stream).decode()

    def export(self, path: FileName) -> None:
        """Writes a file in the format that its ending names: .svg, .png or .html."""
        if Path(path).suffix.lower() == ".mf":
            raise ValueError(f"{path}: export writes pictures and tables; save writes the stream")
        run([["render", *self._flags, f"--output={file_argument(path)}"]], self._stream)

    def _repr_svg_(self) -> str:
        return self.svg


class Result:
    """What a run has proved. A notebook shows its picture, and print gives its report.

    Attributes:
        stream: the output of the last stage, which the tools read.
        json: all that render --format json says of it. The properties are parts of this.
    """

    def __init__(self, stream: bytes) -> None:
        self.stream = stream
        self.json: Json = json.loads(self._render("--format=json"))

    @property
    def verified(self) -> bool:
        """Whether the sets are proved to be a Morse decomposition; with vary, in every cell."""
        return self.json["verified"] is True

    @property
    def complete(self) -> bool:
        """Whether every orbit that stays in the domain is proved to tend to a listed equilibrium or cycle."""
        return self.json["complete"] is True

    @property
    def verdict(self) -> str:
        """The answer in a few sentences."""
        return str(self.json["verdict"])

    @property
    def variables(self) -> list[str]:
        """The names, in the order of every hull and point."""
        return list(self.json["variables"])

    @property
    def domain(self) -> dict[str, tuple[float, float]]:
        """The range of each variable, given or chosen, rounded outward."""
        return {name: (lo, hi) for name, (lo, hi) in zip(self.variables, self.json["domain"])}

    @property
    def morse_sets(self) -> list[MorseSet]:
        """The Morse sets, in the order of their ids. With vary they are in the diagram instead."""
        return list(self.json["morse_sets"] or [])

    @property
    def equilibria(self) -> list[Equilibrium]:
        """The equilibria, or fixed points, that are located. There may be others unless the result is complete."""
        return [
            Equilibrium(set=s["id"], hull=e["hull"], point=middle(e["hull"]), unstable=e["unstable"])
            for s in self.morse_sets
            for e in s.get("equilibria") or s.get("some_equilibria") or []
        ]

    @property
    def cycles(self) -> list[Cycle]:
        """The periodic orbits that are proved, but for fixed points. There may be others unless it is complete."""
        found = []
        for s in self.morse_sets:
            for cycle in s.get("cycles") or s.get("orbits") or []:
                found.append(cycle.copy())
                found[-1]["set"] = s["id"]
        return found

    @property
    def entropy(self) -> Entropy | None:
        """A lower bound on the topological entropy, if chaos is proved."""
        entropy: Entropy | None = self.json["entropy"]
        return entropy

    @property
    def diagram(self) -> Diagram | None:
        """The bifurcations, regimes, cells and classes of a run with vary."""
        diagram: Diagram | None = self.json["diagram"]
        return diagram

    def boxes(self, of: Literal["morse", "basins"] = "morse") -> dict[int, list[Hull]]:
        """Returns the boxes of each Morse set, or of each proved basin, by the id of the set."""
        if self.diagram is not None:
            raise ValueError("a run with vary keeps no boxes; diagram['cells'] has the hulls of its sets")
        dimension = len(self.variables)
        found: dict[int, list[Hull]] = {}
        for *ends, owner in csv.reader(self._render("--format=csv", f"--boxes={of}").splitlines()):
            box = [[float(lo), float(hi)] for lo, hi in zip(ends[:dimension], ends[dimension:])]
            found.setdefault(int(owner), []).append(box)
        return found

    def picture(
        self,
        *,
        variables: Sequence[str] | None = None,
        zoom: Mapping[str, Range] | Literal["sets", "domain"] | None = None,
        boxes: Literal["morse", "basins"] | None = None,
        nullclines: bool = False,
        width: int | None = None,
    ) -> Picture:
        """Returns the picture with options of render. The variables are those of its --axes."""
        flags = spell.counts(width=width)
        if variables is not None:
            names = spell.items(variables, "variables", "a list of names")
            flags.append("--axes=" + ",".join(spell.word(name, "variables") for name in names))
        if zoom is not None:
            flags.append("--zoom=" + (zoom if isinstance(zoom, str) else ",".join(spell.ranges(zoom, "zoom"))))
        if boxes is not None:
            flags.append(f"--boxes={boxes}")
        if nullclines:
            flags.append("--nullclines")
        return Picture(self.stream, flags)

    def plot(self, ax: Axes | None = None, *, variables: Sequence[str] | None = None, sets: bool = True) -> Axes:
        """Draws on Matplotlib axes, by default the current ones, in data coordinates, and returns them.

        It draws the Morse sets, equilibria and cycles in one or two variables, by default the first. With vary it
        draws the branches of one variable against one parameter, or the curves of bifurcations of two parameters.
        """
        from ._plot import plot  # Matplotlib is optional

        return plot(self, ax, variables, sets)

    def save(self, path: FileName) -> None:
        """Writes the stream, for load and for the tools. An older file is replaced only by a whole one."""
        if Path(path).suffix.lower() in EXPORT_ENDINGS:
            raise ValueError(f"{path}: save writes the stream, as in run.mf; export writes pictures and tables")
        target = Path(path).resolve()
        unfinished = target.with_name(f".{uuid.uuid4().hex}.mf")
        try:
            unfinished.write_bytes(self.stream)
            unfinished.replace(target)
        except OSError as error:
            raise OSError(error.errno, error.strerror, os.fspath(path)) from None
        finally:
            unfinished.unlink(missing_ok=True)

    def export(self, path: FileName) -> None:
        """Writes a file in the format of render that its ending names, such as .png, .html, .txt, .csv or .cert."""
        self.picture().export(path)

    def _render(self, *flags: str) -> str:
        return run([["render", *flags]], self.stream).decode()

    def _repr_svg_(self) -> str:
        return self.picture().svg

    def __str__(self) -> str:
        return self._render("--format=text").rstrip("\n")

    def __repr__(self) -> str:
        return f"<morseflow.Result {self.verdict}>"


def load(path: FileName) -> Result:
    """Opens a stream that Result.save or any of the tools has written."""
    return Result(Path(path).read_bytes())
