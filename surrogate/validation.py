"""How well a surrogate predicts runs that it was not fitted to."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from .errors import FitError
from .protocol import Surrogate, Training


@dataclass(frozen=True)
class Quality:
    """How `tested` predictions ŷ, obtained on some `basis`, match the true values y.

    r2 = 1 − Σ(y − ŷ)² / Σ(y − ȳ)², and rmax = max|y − ŷ| in sample deviations of y: None if y is constant.
    rmse is the root mean square error: None, like the others, if too few predictions could be made.
    """

    r2: float | None = None
    rmax: float | None = None
    rmse: float | None = None
    tested: int = 0
    basis: str = ""


def quality(true: np.ndarray, predicted: np.ndarray, basis: str) -> Quality:
    """Compare values (n,) with their predictions (n,), which are NaN where none could be made."""
    made = np.isfinite(predicted)
    # The runs that cannot be left out are the ones that the fit hangs on, so the rest would flatter it.
    if made.sum() < max(3, 0.9 * len(true)):
        return Quality(basis=basis)
    true, errors = true[made], np.abs(true - predicted)[made]
    rmse = float(np.sqrt(np.mean(errors**2)))
    if np.ptp(true) <= 1e-13 * np.abs(true).max():
        return Quality(None, None, rmse, len(true), basis)
    r2, rmax = 1 - rmse**2 / np.var(true), errors.max() / np.std(true, ddof=1)
    return Quality(float(r2), float(rmax), rmse, len(true), basis)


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
