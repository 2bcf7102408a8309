"""The damage at a pile's worst spots by rainflow alone. Spectra only say where to count."""

import numpy as np

from bn_owt.monopile.fatigue import Spots, angles_of, simulate
from bn_owt.monopile.hot_spots import moment_spectra
from bn_owt.monopile.load_spectra import load_spectra
from bn_owt.runtime.execution import Execution

_EXECUTION = Execution()
"""It keeps the rotor's spectra from one call to the next."""


def counted_damage(monopile, loads, check, spots=3):
    """By seed, at the worst of so many spots."""
    moments = moment_spectra([monopile], loads, check, load_spectra(loads, _EXECUTION))
    angles = moments.worst_angles(angles_of(loads))
    sections = np.argsort(-moments.damage(angles, check).damage.sum(axis=0)[0])[:spots]
    found = simulate([Spots(moments.batch, 0 * sections, sections, angles[0, sections])], loads, check, "", Execution())
    return found.damage[:, found.damage.mean(axis=0).argmax()]
