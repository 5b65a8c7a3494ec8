"""Proves the global dynamics of an ODE or a map.

    r = morseflow.prove(["x' = y", "y' = x - x^3 - y/4"], domain={"x": (-2, 2), "y": (-2, 2)})
    r.verified, r.morse_sets, r.equilibria, r.cycles

The package runs the six tools that it holds, in the folder TOOLS, and has no mathematics of its own.
"""
from ._data import Cycle, Diagram, Entropy, Equilibrium, MorseSet
from ._prove import prove
from ._result import Picture, Result, load
from ._tools import TOOLS, Error

__all__ = [
    "prove", "load", "Result", "Picture", "Error", "TOOLS",
    "Cycle", "Diagram", "Entropy", "Equilibrium", "MorseSet",
]
