"""A figure with its errors, from three views of the same weld."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Generic, TypeVar

import numpy as np

from bn_owt.lifetime.history import Outlook, Situation
from bn_owt.lifetime.spread import Spread
from bn_owt.studies.lifetime.findings import Amount

T = TypeVar("T")
U = TypeVar("U")
_OF_THE_FACTORS = 1e-3
"""The share of an amount that the grid of the factors may be off by."""
_ROUNDING = 1e-7


@dataclass(frozen=True, eq=False)
class Views(Generic[T]):
    """On `fine` cells, on `coarse` ones, and with the damage `raised` by its error from the random loads."""

    fine: T
    coarse: T
    raised: T | None

    def each(self, function: Callable[[T], U]) -> "Views[U]":
        return Views(function(self.fine), function(self.coarse), function(self.raised) if self.raised else None)

    def amount(self, figure: Callable[[T], float], more: float = 0.0) -> Amount:
        """With `more` error."""
        value = figure(self.fine)
        error = abs(figure(self.coarse) - value) + _OF_THE_FACTORS * abs(value) + more
        total = math.hypot(error, figure(self.raised) - value if self.raised else 0)
        return Amount(*(own if abs(own) > _ROUNDING else 0.0 for own in (value, error, total)))


@dataclass(frozen=True, eq=False)
class View:
    outlook: Outlook
    fineness: int
    at: Situation


def views_of(outlook: Outlook, error: float, fineness: int) -> Views[View]:
    weld = replace(outlook.weld, other=outlook.weld.other + Spread.of(np.array([error]), np.ones(1)))

    def view(own: Outlook, coarser: int = 1) -> View:
        return View(own, fineness // coarser, own.situation(fineness // coarser))

    return Views(view(outlook), view(outlook, 2), view(replace(outlook, weld=weld)) if error else None)
