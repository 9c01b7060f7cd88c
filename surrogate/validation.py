"""How well a surrogate predicts runs that it was not fitted to."""

from collections.abc import Callable
from contextlib import suppress

import numpy as np

from .errors import FitError
from .protocol import Surrogate, Training


def r_squared(true: np.ndarray, predicted: np.ndarray) -> float:
    """1 − Σ(y − ŷ)² / Σ(y − ȳ)², for values (n,) that are not all equal."""
    return float(1 - np.mean((true - predicted) ** 2) / np.var(true))


def r_max(true: np.ndarray, predicted: np.ndarray) -> float:
    """The largest error, in sample deviations of the true values."""
    return float(np.max(np.abs(true - predicted)) / np.std(true, ddof=1))


def distinct_points(x: np.ndarray) -> np.ndarray:
    """(n,) a number from 0 for each row of x (n, k). Repeats of a point share theirs."""
    return np.unique(np.round(x, 9) + 0.0, axis=0, return_inverse=True)[1].ravel()


def cross_validate(fit: Callable[[Training], Surrogate], training: Training, folds: int) -> np.ndarray:
    """(n,) each run's value by a whole new fit without its fold, or NaN where that fit fails.

    Repeats of a point fall in one fold: a twin left in the fit would flatter it.
    """
    points = distinct_points(training.x)
    # Shuffled, since every third point of a sorted factorial design is a whole level of one input.
    fold_of = np.random.default_rng(0).permutation(points.max() + 1)[points] % folds
    predicted = np.full(len(training.y), np.nan)
    for fold in np.unique(fold_of):
        left_out = fold_of == fold
        if not left_out.all():
            with suppress(FitError):
                predicted[left_out] = fit(training.subset(~left_out)).predict(training.x[left_out])
    return predicted
