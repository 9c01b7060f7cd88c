"""`outputs.json`: name -> a number or a history."""

import json
from collections.abc import Collection
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from ...errors import RunError, StudyError, suggestion
from ...reading.text import decode, read_bytes
from ...storage.store import Arrays

MAX_MEGABYTES = 100

# A number, or a history as rows of (time, value).
Outputs = dict[str, np.ndarray]


def read_outputs(path: Path, needed: Collection[str]) -> Outputs:
    """Every numeric output, so that a later study may use others. Those `needed` must be there and finite."""
    if not path.is_file():
        raise RunError(f"the command wrote no {path.name}")
    try:
        content = json.loads(decode(read_bytes(path, MAX_MEGABYTES)))
    except (ValueError, RecursionError) as error:
        raise RunError(f"{path.name} is not valid JSON: {error}") from None
    if not isinstance(content, dict):
        raise RunError(f"{path.name} must map each output's name to a number or a history")
    outputs = {}
    for name in content:
        with suppress(ValueError, TypeError, KeyError, OverflowError):
            outputs[name] = _output(content[name], content.get("time"))
    for name in needed:
        if name not in content:
            raise RunError(f"{path.name} has no '{name}'. {suggestion(name, content)}")
        if name not in outputs:
            raise RunError(
                f"'{name}' in {path.name} is {json.dumps(content[name])[:60]}, which is neither a finite "
                "number nor a history of finite numbers at rising times"
            )
    return outputs


def _output(given: Any, time: Any) -> np.ndarray:
    if isinstance(given, dict):
        given, time = given["values"], given["time"]
    values = _finite(given)
    if values.ndim == 0:
        return values
    if values.ndim == 1:
        values = np.column_stack([_finite(time) if isinstance(time, list) else range(len(values)), values])
    if values.ndim != 2 or values.shape[1] != 2 or (np.diff(values[:, 0]) <= 0).any():
        raise ValueError
    return values


def _finite(given: Any) -> np.ndarray:
    values = np.array(given)
    if values.dtype.kind not in "if" or not values.size or not np.isfinite(values).all():
        raise ValueError
    return values.astype(float)


def to_arrays(outputs: Outputs) -> Arrays:
    """For the store. Names are the user's text, so they stay out of the archive's own names."""
    return {"names": np.array(list(outputs)), **{f"output{i}": v for i, v in enumerate(outputs.values())}}


def stored_output(run: Arrays, name: str) -> np.ndarray:
    """One output of a stored run."""
    names = run["names"].tolist()
    if name not in names:
        raise StudyError(
            f"the stored runs have no output '{name}'. {suggestion(name, names)} If your solver has changed, "
            "list its files under model.files, so that the runs are made again."
        )
    return run[f"output{names.index(name)}"]
