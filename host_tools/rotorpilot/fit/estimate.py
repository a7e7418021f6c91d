"""Robust least squares, with uncertainty and a choice of form from leaving out blocks of time."""

from collections.abc import Callable
from dataclasses import dataclass
from math import floor, hypot, inf, log10, sqrt

import numpy as np
from scipy.optimize import least_squares
from scipy.special import stdtrit

from rotorpilot.fit.samples import Mask, Vector

_LEAST_BLOCKS, _MOST_BLOCKS = 6, 16
_WINDOWS_PER_BLOCK = 12  # 48 s: gusts and the boat's own inertia are forgotten well within it
_OUTLIER = 0.1  # beyond this relative error a window's pull stops growing
_NUDGE = 0.01  # the relative error that is worth moving an unknown by its slack
_BANDS = 5


class TooLittleData(Exception):
    """Its two parts are what is lacking, and what to sail next."""


@dataclass(frozen=True)
class Figure:
    value: float
    margin: float  # of a 95% interval

    def __str__(self) -> str:
        """Both to the margin's second digit."""
        decimals = max(1 - floor(log10(self.margin)), 0) if self.margin > 0.0 else 3
        return f"{self.value:.{decimals}f} ± {self.margin:.{decimals}f}"


@dataclass(frozen=True)
class Unknown:
    """Of the order of 1. Where the data cannot tell, one with a `slack` stays at its `start`."""

    start: float
    slack: float = inf
    low: float = -inf
    high: float = inf


class Solution:
    """`predict` takes the unknowns and gives each window's `observed`, to be met within `scale`."""

    def __init__(
        self,
        predict: Callable[[Vector], Vector],
        unknowns: list[Unknown],
        observed: Vector,
        scale: Vector,
    ) -> None:
        self._predict, self._observed, self._scale = predict, observed, scale
        self._starts, self._slacks, *self._bounds = np.array(
            [(each.start, each.slack, each.low, each.high) for each in unknowns]
        ).T
        count = len(observed)
        blocks = min(max(count // _WINDOWS_PER_BLOCK, _LEAST_BLOCKS), _MOST_BLOCKS)
        block_of = np.arange(count) * blocks // count
        self.best = self._solve(block_of >= 0, self._starts)
        self._without = [self._solve(block_of != block, self.best) for block in range(blocks)]
        self._unseen_errors = np.array(
            [
                np.mean(self._errors(unknown)[block_of == block] ** 2)
                for block, unknown in enumerate(self._without)
            ]
        )

    def figure(self, of: Callable[[Vector], float], allowance: float, least: float = 0.0) -> Figure:
        """The block jackknife's interval, widened for the errors that more data would not shrink.

        `allowance` is a share of the value, and `least` is in its unit.
        """
        value, others = float(of(self.best)), [of(unknown) for unknown in self._without]
        freedom = len(others) - 1
        scatter = float(stdtrit(freedom, 0.975)) * sqrt(freedom * np.var(others))
        return Figure(value, hypot(scatter, allowance * value, least))

    def beats(self, simpler: "Solution", least_change: float) -> bool:
        """Whether it differs enough to matter, and better predicts the blocks it has not seen."""
        change = (self._predict(self.best) - simpler._predict(simpler.best)) / self._scale
        gains = simpler._unseen_errors - self._unseen_errors
        doubt = np.std(gains, ddof=1) / sqrt(len(gains))
        return bool(sqrt(np.mean(change**2)) > least_change and np.mean(gains) > doubt)

    def _errors(self, unknown: Vector) -> Vector:
        """Relative, and scaled so that their squares are the pseudo-Huber loss."""
        errors = (self._predict(unknown) - self._observed) / self._scale
        softened: Vector = errors * np.sqrt(2.0 / (1.0 + np.hypot(1.0, errors / _OUTLIER)))
        return softened

    def _solve(self, kept: Mask, first_guess: Vector) -> Vector:
        pull = _NUDGE * sqrt(kept.sum()) / self._slacks

        def residuals(unknown: Vector) -> Vector:
            return np.concatenate([self._errors(unknown)[kept], pull * (unknown - self._starts)])

        best: Vector = least_squares(residuals, first_guess, bounds=self._bounds, ftol=1e-6).x
        return best


@dataclass(frozen=True)
class Band:
    """The mean of the windows in one fifth of the range of speed or RPM."""

    at: float
    fitted: Figure
    models: dict[str, float]


def bands(
    solution: Solution,
    across: Vector,
    fitted: Callable[[Vector], Vector],
    models: dict[str, Vector],
    allowance: float,
) -> list[Band]:
    def band(members: Mask) -> Band:
        figure = solution.figure(lambda unknown: fitted(unknown)[members].mean(), allowance)
        means = {name: float(values[members].mean()) for name, values in models.items()}
        return Band(float(across[members].mean()), figure, means)

    band_of = np.digitize(across, np.linspace(*span(across), _BANDS + 1)[1:-1])
    return [band(band_of == each) for each in np.unique(band_of)]


def span(values: Vector) -> tuple[float, float]:
    """The range covered, without the few windows at either end that prove nothing alone."""
    low, high = np.quantile(values, [0.02, 0.98])
    return float(low), float(high)


def rounded(value: float, digits: int = 3) -> float:
    return float(f"{value:.{digits}g}")
