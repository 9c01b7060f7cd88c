"""The inputs that drive each limit and its response."""

from typing import Any

from ...reliability.limits import Limit
from ...reliability.sensitivity import reliability_slopes, sobol_indices
from .fits import Fits
from .problem import Problem, Samples
from .responses import Source, leading_source

_GROUPED = (
    "Sobol indices are defined for independent inputs only, so each set of correlated inputs "
    "has one index between them."
)


def sensitivity(problem: Problem, samples: Samples, fits: Fits, answer: dict[str, Any]) -> dict[str, Any]:
    """Sobol indices by limited response ("responses") and slopes of reliability by limit ("limits").

    Both come from the surrogate of the limit's headline, or from the model itself. An entry is None where
    neither is at hand, or the response is constant or not always finite.
    """
    responses: dict[str, Any] = {}
    limits = {}
    for limit in problem.limits:
        source = leading_source(problem, fits, limit.response, answer["limits"][limit.name]["surrogate"])
        limits[limit.name] = source and _slopes(problem, limit, source)
        if limit.response not in responses:
            responses[limit.response] = source and _sobol(problem, source)
    return {"responses": responses, "limits": limits}


def _sobol(problem: Problem, source: Source) -> dict[str, Any] | None:
    indices = sobol_indices(source.fitted, problem.inputs, problem.seed, _size(problem) // 2)
    if indices is None:
        return None
    rows = [
        {"inputs": [problem.inputs.names[i] for i in group]}
        | {"first": first[0], "first_interval": first[1:], "total": total[0], "total_interval": total[1:]}
        for group, first, total in zip(
            indices.groups, indices.first.tolist(), indices.total.tolist(), strict=True
        )
    ]
    note = _GROUPED if len(rows) < len(problem.inputs.names) else None
    return {"surrogate": source.name, "log": source.log, "sobol": rows, "note": note}


def _slopes(problem: Problem, limit: Limit, source: Source) -> dict[str, Any] | None:
    slopes = reliability_slopes(
        source.fitted, problem.inputs, limit, problem.seed, source.log, _size(problem)
    )
    if slopes is None:
        return None
    inputs = {
        name: {quantity: float(values[i]) for quantity, values in vars(slopes).items()}
        for i, name in enumerate(problem.inputs.names)
    }
    return {"surrogate": source.name, "inputs": inputs}


def _size(problem: Problem) -> int:
    """Points per input. The work grows with the square of the inputs' number, so many get fewer each."""
    return 2048 if len(problem.inputs.names) <= 24 else 512
