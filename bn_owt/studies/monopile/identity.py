"""What the physics depends on, as a key for the cache."""

from typing import Any

from bn_owt.studies.fingerprints import digest
from bn_owt.studies.monopile.inputs import Plant

# Listed by what is left out, so that a new key is in the cache's key until someone shows that it need not be.
# A file's path is left out because all that it gives to the physics has become other inputs.
_NOT_PHYSICAL: Any = dict.fromkeys(
    (
        *("title", "kind", "designs", "grid", "pile", "variations", "scenarios", "layout", "tables", "numerics"),
        *("test", "tests", "campaign", "results", "costs", "target", "code_check", "uncertain", "storm"),
    ),
    True,
) | {
    "soil": {"modulus", "frequency_cov", "field", "soundings"},
    "structure": {"yield_strength", "flange_spacing"},
    "loads": {"tower_drag"},
    "site": {"metocean"},
    "turbine": {"windio"},
    "fatigue": {"miner_cov"},
}


def plant_key(plant: Plant) -> str:
    """Of all but the pile and the keys for storms, which their users add."""
    return digest(plant.model_dump(mode="json", exclude=_NOT_PHYSICAL))
