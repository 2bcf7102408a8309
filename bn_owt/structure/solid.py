"""What the solid sub-models share. Their meshes and shape functions are scikit-fem's."""

from typing import Any

import numpy as np
import scipy.sparse as sparse

from bn_owt._arrays import Array
from bn_owt._extras import optional


def scikit_fem() -> Any:
    return optional("skfem", "meso", "The meso level")


def lame_constants(modulus: Any, poisson: Any) -> tuple[Any, Any]:
    return modulus * poisson / (1 + poisson) / (1 - 2 * poisson), modulus / (2 + 2 * poisson)


def assembled(matrices: Array, nodes: Array) -> sparse.csr_array:
    """From element matrices with three freedoms at each of their `nodes`."""
    freedoms = (3 * nodes[..., None] + np.arange(3)).reshape(len(nodes), -1)
    rows, columns = np.broadcast_arrays(freedoms[:, :, None], freedoms[:, None])
    return sparse.csr_array((matrices.ravel(), (rows.ravel(), columns.ravel())))


def free_part(matrix: sparse.csr_array, free: Array) -> sparse.csc_array:
    return sparse.csc_array(matrix[free.ravel()][:, free.ravel()])
