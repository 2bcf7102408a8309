"""The PISA model of a monopile's soil: a load and a moment along the shaft, and a shear and a moment at the toe.

The fits are those of Géotechnique 70(11), 2020: Burd et al. for the general Dunkirk sand and for Bothkennar clay, and
Byrne et al. for Cowden till. They hold for diameters of 5 to 10 m, lengths of 2 to 6 diameters, relative densities of
45 to 90 %, and a load that only rises. Beyond those lengths and densities, their parameters are held.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import ClassVar, Literal

import numpy as np

from bn_owt._arrays import Array
from bn_owt.site.conic import Conic
from bn_owt.site.soil import Curve, Layer, Points, Profile

Ends = tuple[float, float]
"""At a layer's top and at its bottom."""

DIAMETERS, LENGTHS, DENSITIES = (5.0, 10.0), (2.0, 6.0), (0.45, 0.9)
SHEAR_FACTOR = 0.5
"""Of the Timoshenko beam with which they were fitted."""


def _between(ends: Ends, at: Points) -> Array:
    return ends[0] + (ends[1] - ends[0]) * at.share


def _ratios(at: Points) -> tuple[Array, Array]:
    """Depth and length over the diameter, held within the fits."""
    return np.minimum(at.depth / at.diameter, LENGTHS[1]), np.clip(at.length / at.diameter, *LENGTHS)


@dataclass(frozen=True)
class PisaSand(Layer):
    """`relative_density` is a fraction, and `shear_modulus` is G0 in Pa.

    G0 falls with the root of the stress that scour takes away.
    """

    relative_density: Ends
    shear_modulus: Ends
    unloads_stiffly: ClassVar[bool] = True
    moment_follows_load: ClassVar[bool] = True

    def _state(self, at: Points) -> tuple[Array, Array]:
        """The relative density, and G0 over the vertical effective stress."""
        modulus = _between(self.shear_modulus, at) * np.sqrt(at.stress / (at.stress + at.stress_lost))
        return np.clip(_between(self.relative_density, at), *DENSITIES), modulus / at.stress

    def curve(self, at: Points) -> Curve:
        (dr, rigidity), depth = self._state(at), _ratios(at)[0]
        ultimate = 0.3667 + 25.89 * dr + (0.3375 - 8.9 * dr) * at.depth / at.length
        own = Conic(8.731 - 0.6982 * dr - 0.9178 * depth, 0.917 + 0.06193 * dr, 146.1 - 92.11 * dr, ultimate)
        return own.scaled(rigidity / at.diameter, at.stress * at.diameter)

    def moment_curve(self, at: Points) -> Curve:
        dr, rigidity = self._state(at)
        return Conic(17.0, 0, 0, 0.2605 + (0.2019 * dr - 0.1989) * at.depth / at.length).scaled(rigidity, at.diameter)

    def toe_curves(self, at: Points) -> tuple[Curve, Curve]:
        (dr, rigidity), length = self._state(at), _ratios(at)[1]
        shear = Conic(
            6.505 - 2.985 * dr - (0.007969 + 0.4299 * dr) * length,
            0.09978 + 0.7974 * dr + (0.004994 - 0.07005 * dr) * length,
            0.515 + 2.883 * dr + (0.1695 - 0.7018 * dr) * length,
            0.09952 + 0.7996 * dr + (0.03988 - 0.1606 * dr) * length,
        )
        ultimate = 0.09981 + 0.371 * dr + (0.01998 - 0.09041 * dr) * length
        moment = Conic(0.3515, 0.3 + 0.4986 * dr, 44.89, ultimate)
        return _at_toe(shear, moment, rigidity, at.stress, at.diameter)


# Of the load, the moment, and the toe's shear and moment: k, n and y_u as a + b times a ratio; and x_u.
# For the load, y_u is a + b exp(c z / D).
_CLAYS: dict[str, tuple[tuple[float, ...], ...]] = {
    "cowden": (
        (10.6, -1.65, 0.939, -0.03345, 10.7, -7.101, 241.4, -0.3085),
        (1.42, -0.09643, 0.2899, -0.04775),
        (2.717, -0.3575, 0.8793, -0.0315, 0.4038, 0.04812, 235.7),
        (0.2146, -0.002132, 1.079, -0.1087, 0.8192, -0.08588, 173.1),
    ),
    "bothkennar": (
        (12.05, -1.547, 0.7204, -0.002679, 7.743, -3.945, 173.8, -0.8456),
        (1.698, -0.1576, 0.4862, -0.05674),
        (3.008, -0.2701, 0.3113, 0.04263, 0.5279, 0.06864, 291.5),
        (0.3409, -0.01995, 0.699, -0.1155, 0.8756, -0.09195, 187.0),
    ),
}


@dataclass(frozen=True)
class PisaClay(Layer):
    """A stiff till or a soft clay. Its `strength` in triaxial compression, and its `shear_modulus` G0, are in Pa."""

    model: Literal["cowden", "bothkennar"]
    strength: Ends
    shear_modulus: Ends
    unloads_stiffly: ClassVar[bool] = True

    def _state(self, at: Points) -> tuple[Array, Array]:
        strength = _between(self.strength, at)
        return strength, _between(self.shear_modulus, at) / strength

    def curve(self, at: Points) -> Curve:
        (strength, rigidity), depth, c = self._state(at), _ratios(at)[0], _CLAYS[self.model][0]
        own = Conic(c[0] + c[1] * depth, c[2] + c[3] * depth, c[6], c[4] + c[5] * np.exp(c[7] * depth))
        return own.scaled(rigidity / at.diameter, strength * at.diameter)

    def moment_curve(self, at: Points) -> Curve:
        (strength, rigidity), depth, c = self._state(at), _ratios(at)[0], _CLAYS[self.model][1]
        return Conic(c[0] + c[1] * depth, 0, 0, c[2] + c[3] * depth).scaled(rigidity, strength * at.diameter**2)

    def toe_curves(self, at: Points) -> tuple[Curve, Curve]:
        (strength, rigidity), length = self._state(at), _ratios(at)[1]
        shear, moment = (
            Conic(c[0] + c[1] * length, c[2] + c[3] * length, c[6], c[4] + c[5] * length)
            for c in _CLAYS[self.model][2:]
        )
        return _at_toe(shear, moment, rigidity, strength, at.diameter)


def _at_toe(shear: Conic, moment: Conic, rigidity: Array, stress: Array, diameter: Array) -> tuple[Curve, Curve]:
    return shear.scaled(rigidity / diameter, stress * diameter**2), moment.scaled(rigidity, stress * diameter**3)


def outside_the_fits(profile: Profile, diameters: Array, penetrations: Array) -> str:
    """A warning, or nothing."""
    beyond = "; ".join(beyond_the_fits(profile, diameters, penetrations))
    advice = "Its parameters are held at the limits: have the final pile's springs checked by finite elements."
    return beyond and f"PISA is used outside its range, with {beyond}. {advice}"


def beyond_the_fits(profile: Profile, diameters: Array, penetrations: Array) -> Iterator[str]:
    """What lies outside their range, for piles of these sizes (m)."""
    reached = [own for top, own in profile.tops() if top < penetrations.max() and own.unloads_stiffly]
    densities = np.ravel([own.relative_density for own in reached if isinstance(own, PisaSand)])
    for what, values, (low, high), unit in (
        ("a diameter", diameters, DIAMETERS, " m"),
        ("a length", (penetrations - profile.scour) / diameters, LENGTHS, " diameters"),
        ("a relative density", 100 * densities, 100 * np.array(DENSITIES), " %"),
    ):
        ends = [
            f"{end:.3g}"
            for end in (values.min(initial=low), values.max(initial=high))
            if not low - 1e-6 < end < high + 1e-6
        ]
        if reached and ends:
            yield f"{what} of {' and '.join(ends)}{unit} (the fits have {low:g} to {high:g})"
