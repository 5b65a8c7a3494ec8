"""Spells Python's values as the tools read them, so that none can be taken for more than one value."""
from __future__ import annotations

import json
import numbers
from collections.abc import Iterable, Mapping, Set
from decimal import Decimal
from typing import Any, SupportsFloat, SupportsIndex, Union, cast

Number = Union[str, SupportsFloat]  # a string is a formula, such as "2*pi"
Range = Iterable[Number]  # (lo, hi)


def is_sequence(value: object) -> bool:
    """Whether it has items in an order. An array without dimensions is a number."""
    unordered = isinstance(value, (Mapping, Set))
    single = isinstance(value, (str, bytes)) or getattr(value, "ndim", None) == 0
    return isinstance(value, Iterable) and not unordered and not single


def number(value: object, place: str) -> str:
    """Returns the text of a number. A float becomes the shortest decimal that rounds to it: the one that was typed."""
    if isinstance(value, str):
        return value
    if getattr(value, "ndim", None) == 0:
        value = cast(Any, value)[()]
    if isinstance(value, bool) or not isinstance(value, (numbers.Real, Decimal)):
        raise TypeError(f"{place}: {value!r} is not a real number, nor a formula in a string")
    if isinstance(value, numbers.Rational):
        return f"{int(value.numerator)}/{int(value.denominator)}".removesuffix("/1")
    # NumPy's narrower and wider floats give their own shortest decimals.
    text = float.__repr__(value) if isinstance(value, float) else str(value)
    if not Decimal(text).is_finite():
        raise ValueError(f"{place}: {text} is not a finite number")
    return text


def whole(value: object, place: str) -> str:
    if isinstance(value, bool) or not isinstance(value, SupportsIndex):
        raise TypeError(f"{place}: {value!r} is not a whole number")
    return str(value.__index__())


def word(text: object, place: str) -> str:
    """Returns a name, or an end of a range, that has none of the signs which divide a flag."""
    if not isinstance(text, str):
        raise TypeError(f"{place}: {text!r} is not a string")
    if "=" in text or ":" in text:
        raise ValueError(f"{place}: {text!r} may hold neither '=' nor ':'")
    return text


def items(value: object, place: str, form: str) -> list[object]:
    """Returns the items of a tuple, a list or an array, in order."""
    if not is_sequence(value):
        raise TypeError(f"{place}: write {form}, not {value!r}")
    return list(cast(Iterable[object], value))


def entries(table: object, place: str) -> list[tuple[str, object, str]]:
    """Returns the name, the value and the place of each entry of a dict, which may be None."""
    if table is None:
        return []
    if not isinstance(table, Mapping):
        raise TypeError(f"{place}: write a dict with names as keys, not {table!r}")
    return [(word(name, place), value, f"{place}[{name!r}]") for name, value in table.items()]


def ends(value: object, place: str) -> list[str]:
    pair = items(value, place, "(lo, hi)")
    if len(pair) != 2:
        raise ValueError(f"{place}: write (lo, hi), not {value!r}")
    return [word(number(end, place), place) for end in pair]


def ranges(table: object, place: str) -> list[str]:
    """Returns NAME=LO:HI for each entry."""
    return [f"{name}={':'.join(ends(value, where))}" for name, value, where in entries(table, place)]


def settings(parameters: object) -> list[str]:
    """Returns NAME=VALUE or NAME=[LO,HI] for each entry."""
    found = []
    for name, value, place in entries(parameters, "parameters"):
        if is_sequence(value):
            found.append(f"{name}=[{','.join(ends(value, place))}]")
        else:
            found.append(f"{name}={number(value, place)}")
    return found


def variations(vary: object) -> list[str]:
    """Returns NAME=LO:HI/N for each entry."""
    found = []
    for name, value, place in entries(vary, "vary"):
        triple = items(value, place, "(lo, hi, cells)")
        if len(triple) != 3:
            raise ValueError(f"{place}: write (lo, hi, cells), not {value!r}")
        found.append(f"{name}={':'.join(ends(triple[:2], place))}/{whole(triple[2], place)}")
    return found


def flags(name: str, values: Iterable[str]) -> list[str]:
    """Returns a flag for each value. Each is one argument, so that no value can pass for another flag."""
    return [f"--{name}={value}" for value in values]


def counts(**values: SupportsIndex | None) -> list[str]:
    """Returns the flags for the whole numbers that are given."""
    return [f"--{name}={whole(value, name)}" for name, value in values.items() if value is not None]


def toml_string(text: object, place: str) -> str:
    if not isinstance(text, str):
        raise TypeError(f"{place}: {text!r} is not a string")
    # TOML has the escapes of JSON, and needs one for DEL too.
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")


def toml_list(texts: object, place: str) -> str:
    """Returns a list of strings, one to a line."""
    return "[" + ",\n".join(toml_string(text, place) for text in items(texts, place, "a list of strings")) + "]"
