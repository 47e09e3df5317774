"""Rates, tuning and exact certificates for distributed optimization methods, on your own network and data.

>>> import a2dmm
>>> problem = a2dmm.Problem("ring:9", costs="equal:2")
>>> a2dmm.rate(problem, "admm-gt", gamma=0.1, rho=1).stable
True
"""

from . import _native
from ._node import Message, Node
from ._problem import Problem
from ._results import Algorithm, Certificate, NoAnswer, Record, Rejected, Result
from ._tasks import check, guarantee, inspect, rate, simulate, solve, surface, tune, verify

__version__ = _native.version()
__all__ = [
    "Algorithm",
    "Certificate",
    "Message",
    "NoAnswer",
    "Node",
    "Problem",
    "Record",
    "Rejected",
    "Result",
    "check",
    "guarantee",
    "inspect",
    "rate",
    "simulate",
    "solve",
    "surface",
    "tune",
    "verify",
]
