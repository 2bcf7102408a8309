"""The yearly probability of failure in single histories. A step of a plan stands for many, and a cap is for each."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from bn_owt._arrays import Array
from bn_owt.lifetime.history import Situation
from bn_owt.lifetime.plans import INSPECT, REPAIR, WAIT, Plan

RARE = 3e-4
"""Histories that are less likely are pooled with others like them. So are all that end in one year's repairs."""
_NEVER = 1e-9


@dataclass(frozen=True, eq=False)
class Branches:
    """Histories of the weld that was `born` in one year, with the `masses` of the cells in each.

    `levels` are the probabilities of those in each cell.
    """

    at: Situation
    born: int
    levels: Array
    masses: Array

    @classmethod
    def of(cls, at: Situation, born: int, by_level: Array) -> "Branches":
        joint = by_level[:, None] * (at.in_place if born == at.born else at.cells.weights)
        masses = joint.sum(axis=0)
        return cls(at, born, joint / np.maximum(masses, 1e-300), masses[None])

    def risks(self, year: int, years: int = 1, likelihood: Array | float = 1.0) -> Array:
        """Of failing within some years from the start of this one; after a further look, if that has a `likelihood`."""
        before, after = self.at.lasting[[year - self.born, year - self.born + years]]
        failing, standing = (
            np.array([before - after, before + (1 - before) * (not self.at.failure_is_seen)]) * likelihood
        ) @ self.masses.T
        return np.asarray(failing / np.maximum(standing, 1e-300) * (standing > _NEVER))

    def repaired(self, year: int, actions: Array) -> Array:
        """The probability of that, by level."""
        stands = self.at.lasting[(year - self.born) * self.at.failure_is_seen]
        return np.asarray(self.levels @ (self.masses[actions == REPAIR].sum(axis=0) * stands))

    def after(self, year: int, actions: Array) -> "Branches":
        return replace(self, masses=following(self.masses, actions, self.at.outcomes[year - self.born]))

    def pooled(self, keys: Array) -> tuple["Branches", Array]:
        """The rare ones with equal keys together; and where each has gone."""
        own = np.where(self.masses.sum(axis=1) > RARE, np.arange(len(keys)), -1)
        places = places_of(np.column_stack([keys, own]))
        return replace(self, masses=summed(self.masses, places)), places


def following(rows: Array, actions: Array, outcomes: Array) -> Array:
    """First those that wait; then those that are inspected, each with every outcome."""
    return np.vstack([rows[actions == WAIT], (rows[actions == INSPECT, None] * outcomes).reshape(-1, rows.shape[1])])


def places_of(keys: Array) -> Array:
    return np.unique(keys, axis=0, return_inverse=True)[1].ravel()


def summed(rows: Array, places: Array) -> Array:
    return np.asarray(sparse.csr_array((np.ones(len(places)), (places, np.arange(len(places))))) @ rows)


def highest_risk(plan: Plan, at: Situation, enough: float = 1.0) -> float:
    """In any year of any history; or the first that is above `enough`."""
    highest, entering = 0.0, [(Branches.of(at, at.born, at.by_level), np.zeros(1, int))]
    for year, steps in zip(at.years, plan, strict=True):
        later, repaired = [], np.zeros(len(at.by_level))
        for branches, places in entering:
            actions = np.array([steps[place].action for place in places])
            highest = max(highest, float(branches.risks(year)[actions != REPAIR].max(initial=0)))
            repaired += branches.repaired(year, actions)
            then = np.array(
                [own for kind in (WAIT, INSPECT) for place in places[actions == kind] for own in steps[place].then]
            )
            if len(then):
                pooled, gone = branches.after(year, actions).pooled(then)
                later.append((pooled, then[np.unique(gone, return_index=True)[1]]))
        if highest > enough:
            break
        new = [step.then for step in steps if step.action == REPAIR]
        entering = [*later, (Branches.of(at, year + 1, repaired), np.array(new[0]))] if new else later
    return highest
