"""Turns a call into a system file and the commands of the pipeline."""
from __future__ import annotations

import os
import re
from collections.abc import Iterable, Mapping
from typing import Literal, SupportsIndex

from . import _spelling as spell
from ._result import Result
from ._spelling import Number, Range
from ._tools import Error, FileName, file_argument, run


def prove(
    system: Iterable[str] | FileName,
    *,
    domain: Mapping[str, Range] | None = None,
    parameters: Mapping[str, Number | Range] | None = None,
    vary: Mapping[str, tuple[Number, Number, SupportsIndex]] | None = None,
    kind: Literal["flow", "map"] | None = None,
    periodic: Iterable[str] | None = None,
    logarithmic: Iterable[str] | None = None,
    period: Number | None = None,
    name: str | None = None,
    budget: SupportsIndex | None = None,
    depth: SupportsIndex | None = None,
    chaos: SupportsIndex | None = None,
    periods: SupportsIndex | None = None,
    threads: SupportsIndex | None = None,
) -> Result:
    """Runs mkgrid --adapt | enclose | scc | verify --repair | conley. A run that is not verified is a result too.

    A number may be an int, a float, a Fraction, a Decimal, a NumPy scalar, or a formula such as "2*pi".
    The float 0.1 means exactly one tenth.

    Args:
        system: a list of equations and definitions, or the path of a TOML, XPPAUT or SBML file.
        domain: (lo, hi) for any of the variables. The other ranges come from the file, or from simulation.
        parameters: a number for each, or a range (lo, hi) over all of which the result holds.
        vary: (lo, hi, cells) for up to three parameters, for a bifurcation diagram or a map of parameter space.
        kind: "map" if x' is the next value of x. This and the next four go only with equations.
        periodic: the variables whose two ends are glued.
        logarithmic: the variables whose boxes grow with the value.
        period: that of the forcing, where the equations use the time t.
        name: a title.
        budget: about how many seconds of one core each stage may search.
        depth: the first grid has 2**depth boxes on each axis.
        chaos: about how many seconds of one core to spend on proving chaos; 0 skips it.
        periods: count and locate all periodic orbits of a map up to this period.
        threads: the default is all cores.

    Raises:
        Error: with the message of the tool that failed first.
        TypeError, ValueError: for an argument that cannot be handed to the tools.
    """
    keys = system_keys(kind, periodic, logarithmic, period, name)
    if isinstance(system, (str, os.PathLike)):
        if keys:
            raise ValueError(f"{', '.join(keys)}: only for a list of equations; a file gives its own")
        if isinstance(system, str) and "=" in system and not os.path.exists(system):
            raise Error(f"{system}: no such file; if that is an equation, put it in a list")
        file, text = file_argument(system), ""
    else:
        keys = {"equations": spell.toml_list(system, "system"), **keys}
        file, text = "-", "".join(f"{key} = {value}\n" for key, value in keys.items())

    model = [
        *spell.flags("domain", spell.ranges(domain, "domain")),
        *spell.flags("set", spell.settings(parameters)),
        *spell.flags("vary", spell.variations(vary)),
    ]
    cores = spell.counts(threads=threads)
    commands = [
        ["mkgrid", "--adapt", *model, *spell.counts(budget=budget, depth=depth), file],
        ["enclose", *cores],
        ["scc"],
        ["verify", "--repair", *cores],
        ["conley", *spell.counts(chaos=chaos, periods=periods), *cores],
    ]
    try:
        stream = run(commands, text.encode())
    except Error as error:
        raise Error(str(error) + excerpt(text, str(error))) from None
    return Result(stream)


def system_keys(kind: object, periodic: object, logarithmic: object, period: object, name: object) -> dict[str, str]:
    """Returns the keys of a system file that are given, with their values in TOML."""
    if period is not None:
        period = spell.number(period, "period")
    strings = {"kind": kind, "period": period, "name": name}
    lists = {"periodic": periodic, "logarithmic": logarithmic}
    return {
        **{key: spell.toml_string(value, key) for key, value in strings.items() if value is not None},
        **{key: spell.toml_list(value, key) for key, value in lists.items() if value is not None},
    }


def excerpt(text: str, message: str) -> str:
    """Shows the place that a message names in a system file which the user has never seen."""
    place = re.search(r"^mkgrid: -:(\d+):(\d+): ", message, re.MULTILINE)
    if place is None:
        return ""
    line = text.split("\n")[int(place[1]) - 1]
    return f"\n  {line}\n  {'^':>{int(place[2])}}"
