"""Turning a part so that it spins about z, and back. Cyclic permutations keep the axes right-handed."""

import numpy as np

_STEPS = {"x": 1, "y": 2, "z": 0}


def to_solver_axes(vectors: np.ndarray, axis: str) -> np.ndarray:
    """Points or vectors (..., 3) of a part that spins about `axis`, with that axis last."""
    return np.roll(vectors, -_STEPS[axis], axis=-1)


def to_user_axes(vectors: np.ndarray, axis: str) -> np.ndarray:
    """The inverse of `to_solver_axes`."""
    return np.roll(vectors, _STEPS[axis], axis=-1)


def turned(vectors: np.ndarray, angle: float) -> np.ndarray:
    """Points or vectors (..., 3) turned about z."""
    across = (vectors[..., 0] + 1j * vectors[..., 1]) * np.exp(1j * angle)
    return np.stack([across.real, across.imag, vectors[..., 2]], axis=-1)
