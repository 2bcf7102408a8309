"""ln E_soil as a Gaussian random field, and what readings of it tell."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.linalg import solve_triangular
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist
from scipy.special import chdtrc

from bn_owt._arrays import Array
from bn_owt.errors import InputError, listing, warn
from bn_owt.studies.design.soundings import Measurement, check_surprise, correlation_scatter
from bn_owt.studies.farm.inputs import FARTHEST, SAME_PLACE, Schema

_LEAST_ERROR = 1e-4
"""Of the prior's sd. It keeps exact tests of one soil from making a singular matrix."""


@dataclass(frozen=True, eq=False)
class Readings:
    """ln E_soil at some `places`, plus an error with two sds: one `shared` within a `kind`, and one of its `own`."""

    places: Array
    kind: Array
    shared: Array
    own: Array

    @classmethod
    def exact(cls, places: Array) -> "Readings":
        return cls(places, *np.zeros((3, len(places))))

    def joined(self, other: "Readings") -> "Readings":
        return Readings(*(np.concatenate(pair) for pair in zip(vars(self).values(), vars(other).values(), strict=True)))


def prior_sd(inputs: Schema) -> float:
    return math.sqrt(math.log1p(inputs.soil.modulus.cov**2))


def readings_of(inputs: Schema, tests: Sequence[tuple[float, float, int]] | Array) -> Readings:
    """For rows of x, y and the kind of test.

    Two lognormals with Pearson's correlation rho have logarithms with r = ln(1 + rho cov^2) / ln(1 + cov^2), and an
    unbiased reading has that correlation if its error is sqrt(1 / r^2 - 1) times the prior's sd.
    """
    rows, sd = np.reshape(tests, (-1, 3)), prior_sd(inputs)
    r = np.log1p(np.array([test.correlation for test in inputs.tests]) * inputs.soil.modulus.cov**2) / sd**2
    error, kind = sd * np.sqrt(1 / np.clip(r, 1e-9, 1) ** 2 - 1), rows[:, 2].astype(int)
    shared = np.array([test.shared_error for test in inputs.tests])
    own = np.maximum(error * np.sqrt(1 - shared), _LEAST_ERROR * np.maximum(sd, error))
    return Readings(snapped(inputs, rows[:, :2]), kind, (error * np.sqrt(shared))[kind], own[kind])


def snapped(inputs: Schema, places: Array) -> Array:
    distance, nearest = KDTree(inputs.layout.places).query(places)
    return np.where(distance[:, None] <= SAME_PLACE, inputs.layout.places[nearest], places)


@dataclass(frozen=True, eq=False)
class Field:
    """The prior, conditioned by simple kriging on the logarithms `values` of the readings `known`."""

    inputs: Schema
    known: Readings
    values: Array

    @property
    def centre(self) -> float:
        return math.log(self.inputs.soil.modulus.mean) - prior_sd(self.inputs) ** 2 / 2

    def mean(self, places: Array) -> Array:
        surprise = solve_triangular(self._root, self.values - self.centre, lower=True)
        return np.asarray(self.centre + surprise @ self._whitened(Readings.exact(places)))

    def sd(self, places: Array) -> Array:
        explained = (self._whitened(Readings.exact(places)) ** 2).sum(axis=0)
        return np.sqrt(np.maximum(prior_sd(self.inputs) ** 2 - explained, 1e-12))

    def covariance(self, a: Readings, b: Readings | None = None) -> Array:
        """Between two sets of readings, or within one."""
        within = self._prior(a, b or a) - self._whitened(a).T @ self._whitened(b or a)
        if b is None:
            within[np.diag_indices_from(within)] += a.own**2
        return within

    def gains(self, readings: Readings, places: Array) -> Array:
        """The readings will move the mean at these places by this matrix, transposed, times standard normals."""
        root = np.linalg.cholesky(self.covariance(readings))
        return np.asarray(solve_triangular(root, self.covariance(readings, Readings.exact(places)), lower=True))

    def _prior(self, a: Readings, b: Readings) -> Array:
        shares, distance = self.inputs.soil.field, cdist(a.places, b.places)
        found = np.exp(distance / -shares.correlation_length) * max(1 - shares.farm_wide - shares.nugget, 0)
        found += shares.farm_wide + shares.nugget * np.exp(-(np.minimum(distance / SAME_PLACE, 20) ** 2))
        found *= prior_sd(self.inputs) ** 2
        if a.shared.any() and b.shared.any():
            found += np.outer(a.shared, b.shared) * (a.kind[:, None] == b.kind)
        return np.asarray(found)

    @cached_property
    def _root(self) -> Array:
        return np.linalg.cholesky(self._prior(self.known, self.known) + np.diag(self.known.own**2))

    def _whitened(self, readings: Readings) -> Array:
        return np.asarray(solve_triangular(self._root, self._prior(self.known, readings), lower=True))


def conditioned(inputs: Schema, soundings: Sequence[Measurement]) -> Field:
    """On the soundings, which have their places, and on the results of tests."""
    known = readings_of(inputs, [inputs.place_of("results", result) for result in inputs.results])
    names = [result.position or f"x = {result.x:g}" for result in inputs.results]
    values, used = [result.modulus for result in inputs.results], [s for s in soundings if s.modulus]
    if used and (keys := inputs.soil.soundings):
        shared = math.sqrt(keys.shared_error) * correlation_scatter(inputs)
        kind = inputs.kind_of("", keys.test) if keys.test else -1
        places, scatter = np.array([(s.x, s.y) for s in used]), np.array([s.scatter for s in used])
        ones = np.ones(len(used))
        known = known.joined(
            Readings(snapped(inputs, places), kind * ones, shared * ones, np.sqrt(scatter**2 - shared**2))
        )
        names, values = names + [s.name for s in used], values + [s.modulus or 0 for s in used]
    distances = KDTree(inputs.layout.places).query(known.places)[0]
    if far := [name for name, distance in zip(names, distances, strict=True) if distance > FARTHEST]:
        raise InputError(
            f"the readings at {listing(far)} are over 100 km from every position. Give them in the layout's "
            "system of coordinates."
        )
    field = Field(inputs, known, np.log(values))
    spread = np.sqrt(prior_sd(inputs) ** 2 + known.shared**2 + known.own**2)
    check_surprise(names, (field.values - field.centre) / spread)
    misfit = float((solve_triangular(field._root, field.values - field.centre, lower=True) ** 2).sum())
    if len(values) > 1 and chdtrc(len(values), misfit) < 1e-3:
        warn(
            "The readings differ more than soil.field and the tests' errors allow, so the soil is less well "
            "known than shown."
        )
    return field
