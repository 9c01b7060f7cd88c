"""Isotropic elasticity at unit modulus as matrices, and at a varying modulus cell by cell."""

import numpy as np
from scipy.sparse import csr_matrix

from ..fem.assembly import gradient_products
from ..part import Part

_CHUNK = 60_000  # numbers in a work array that stays in the processor's cache


def lame_constants(poisson_ratio: float) -> tuple[float, float]:
    """λ and μ at unit modulus."""
    shear = 1 / (2 * (1 + poisson_ratio))
    return 2 * shear * poisson_ratio / (1 - 2 * poisson_ratio), shear


def stiffness_matrix(part: Part, poisson_ratio: float) -> csr_matrix:
    """K_ai,bj = ∫ λ ∂_i N_a ∂_j N_b + μ ∂_j N_a ∂_i N_b + μ δ_ij ∇N_a·∇N_b, (3 nodes, 3 nodes)."""
    (lame, shear), rule, axes = lame_constants(poisson_ratio), part.rule, range(3)
    products = np.array(
        [[part.assembler.entries(gradient_products(rule, rule.volumes, i, j)) for j in axes] for i in axes]
    )
    blocks = lame * products + shear * products.swapaxes(0, 1)
    blocks[axes, axes] += shear * np.trace(products)
    return part.assembler.block_matrix(blocks)


def expansion_matrices(part: Part, poisson_ratio: float) -> list[csr_matrix]:
    """For each axis, the matrix (nodes, nodes) that turns nodal thermal strain into force."""
    rule = part.rule
    weighted = rule.volumes[..., None] * part.strain_shapes / (1 - 2 * poisson_ratio)
    return [part.assembler.matrix(rule.gradients[:, :, axis].swapaxes(1, 2) @ weighted) for axis in range(3)]


def internal_forces(
    part: Part,
    poisson_ratio: float,
    modulus: np.ndarray,
    displacement: np.ndarray,
    thermal_strain: np.ndarray | None = None,
) -> np.ndarray:
    """∫ σ·∇N for k states at once, (3 nodes, k).

    modulus: (cells, q, k) at the quadrature points. displacement: (3 nodes, k). thermal_strain: (nodes, k).
    """
    (lame, shear), rule, cells = lame_constants(poisson_ratio), part.rule, part.mesh.cells
    points, states = modulus.shape[1:]
    nodal, forces = displacement.reshape(part.size, -1), np.empty((*cells.shape, 3 * states))
    step = max(_CHUNK // (9 * points * states), 1)
    for start in range(0, len(cells), step):
        chunk = slice(start, start + step)
        gradients = rule.gradients[chunk].reshape(-1, 3 * points, cells.shape[1])
        slopes = (gradients @ nodal[cells[chunk]]).reshape(-1, points, 3, 3, states)
        pressure = lame / shear * np.einsum("cqiik->cqk", slopes)
        if thermal_strain is not None:
            pressure -= (3 * lame / shear + 2) * (part.strain_shapes @ thermal_strain[cells[chunk]])
        stress = slopes + slopes.swapaxes(2, 3)
        stress.reshape(-1, points, 9, states)[:, :, ::4] += pressure[:, :, None]
        stress *= (shear * rule.volumes[chunk, :, None] * modulus[chunk])[:, :, None, None]
        np.matmul(gradients.swapaxes(1, 2), stress.reshape(-1, 3 * points, 3 * states), out=forces[chunk])
    return part.assembler.vector(forces).reshape(-1, states)
