"""The paper's study on a fine grid of diameters and walls, solved by quadrature: what a search should come near."""

import itertools

import numpy as np
from scipy.special import ndtr, ndtri

from bn_owt.monopile.installation import Pile
from bn_owt.monopile.tables.failure import given_soil
from bn_owt.monopile.tables.tabulation import tabulated
from bn_owt.reliability.factors import normal_grid
from bn_owt.runtime.execution import Execution


def on_a_fine_grid(result, diameters, slendernesses):
    """The expected cost without a test, the test's value and that of knowing the soil; on the result's random loads."""
    inputs, (scores, weights) = result._inputs, normal_grid(0.1, 5)
    piles = {f"{d} {ratio}": Pile(d, d / ratio) for d, ratio in itertools.product(diameters, slendernesses)}
    grid = inputs.design_set.with_piles(piles)
    failure = given_soil(tabulated(grid, Execution()), inputs.errors, np.log(grid.modulus(scores)))[0]
    built = inputs.prices.construction(grid.designs.steel)
    r = np.log1p(inputs.test.correlation * grid.modulus.cov**2) / grid.modulus.log_sd**2
    edges = ndtri(np.linspace(0, 1, inputs.test.outcomes + 1))
    readings = np.diff(ndtr((edges - r * scores[:, None]) / np.sqrt(1 - r**2)))

    def least(joint):
        risks = failure @ joint / joint.sum(axis=0)
        costs = built[:, None] * (1 + inputs.prices.failure_factor * risks)
        allowed = (risks <= (inputs.target or 1)) | (risks == risks.min(axis=0))
        return np.where(allowed, costs, np.inf).min(axis=0) @ joint.sum(axis=0)

    prior = least(weights[:, None])
    return prior, prior - least(weights[:, None] * readings), prior - least(np.diag(weights))
