"""Results that were summed in other batches differ in their last digits."""

import json

from pytest import approx


def to_rounding(result):
    """Its JSON, to compare with another's. Errors are small differences of large amounts, and keep fewer digits."""

    def loosened(value, key=""):
        if isinstance(value, dict):
            return {name: loosened(own, name) for name, own in value.items()}
        if isinstance(value, list):
            return [loosened(own, key) for own in value]
        if isinstance(value, float):
            return approx(value, rel=1e-3 if key.endswith(("error", "scatter")) else 1e-6)
        return value

    return loosened(json.loads(json.dumps(result.to_dict())))
