"""Shorthands for the two distributions that engineers give by their moments."""

import math
from numbers import Real
from typing import Any

import openturns as ot

from bn_owt.errors import InputError


def lognormal(*, mean: float, cov: float) -> Any:
    """The OpenTURNS lognormal with this mean and coefficient of variation of the variable itself."""
    for name, value in (("mean", mean), ("cov", cov)):
        if not (isinstance(value, Real) and 0 < value < math.inf):
            raise InputError(f"lognormal: {name} must be a positive number, not {value!r}.")
    variance = math.log1p(cov**2)
    return ot.LogNormal(math.log(mean) - variance / 2, math.sqrt(variance))


def normal(*, mean: float, sd: float) -> Any:
    """The OpenTURNS normal with this mean and standard deviation."""
    if not (isinstance(mean, Real) and math.isfinite(mean) and isinstance(sd, Real) and 0 < sd < math.inf):
        raise InputError(f"normal: mean must be a number and sd a positive one, not {mean!r} and {sd!r}.")
    return ot.Normal(float(mean), float(sd))


def is_distribution(candidate: object) -> bool:
    return isinstance(candidate, ot.Distribution | ot.DistributionImplementation)


def check_distribution(node: str, distribution: Any) -> Any:
    """A private copy of a one-dimensional OpenTURNS distribution."""
    if not is_distribution(distribution):
        raise InputError(
            f"Node {node!r}: expected an OpenTURNS distribution, such as bn.lognormal(mean=1, cov=0.1), "
            f"not {distribution!r:.60}."
        )
    if distribution.getDimension() != 1:
        raise InputError(
            f"Node {node!r}: the distribution has {distribution.getDimension()} dimensions. "
            "Declare dependent inputs with Model.variables(marginals, copula=...)."
        )
    return ot.Distribution(distribution)
