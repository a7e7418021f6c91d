"""Interpolation and root finding on plain floats: numpy and scipy cost too much per call."""

from bisect import bisect_right
from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise


class Polyline:
    """Straight lines between points of rising x. Past either end the end value holds."""

    def __init__(self, points: Iterable[tuple[float, float]]) -> None:
        pairs = list(points)
        self.xs = [x for x, _ in pairs]
        self.ys = [y for _, y in pairs]
        self.slopes = [(y1 - y0) / (x1 - x0) for (x0, y0), (x1, y1) in pairwise(pairs)]

    def at(self, x: float) -> float:
        index = bisect_right(self.xs, x) - 1
        if index < 0:
            return self.ys[0]
        if index == len(self.slopes):
            return self.ys[-1]
        return self.ys[index] + self.slopes[index] * (x - self.xs[index])


def polynomial(coefficients: Sequence[float], x: float) -> float:
    """The constant term comes first."""
    total = 0.0
    for coefficient in reversed(coefficients):
        total = total * x + coefficient
    return total


def neighbours(levels: Iterable[float], value: float) -> list[tuple[float, float]]:
    """The levels on each side of `value`, with their weights. Outside them, the nearest alone."""
    ordered = sorted(set(levels))
    for low, high in pairwise(ordered):
        if low < value < high:
            share = (value - low) / (high - low)
            return [(low, 1.0 - share), (high, share)]
    return [(min(ordered, key=lambda level: abs(level - value)), 1.0)]


def even_steps(first: float, last: float, count: int) -> list[float]:
    return [first + (last - first) * index / (count - 1) for index in range(count)]


def last_inside(
    margin: Callable[[float], float], inside: float, outside: float, tolerance: float
) -> float:
    """Where `margin` turns negative between two points, taken from the side where it is not.

    The Illinois method. It keeps a bracket, so a jump in `margin` is found too.
    """
    above, below = margin(inside), margin(outside)
    moved_inside = None
    for _ in range(100):
        width = outside - inside
        if abs(width) <= tolerance or above <= 0.0:
            break
        least = max(0.5 * tolerance / abs(width), 0.02)  # so that the far end closes in as well
        trial = inside + width * min(max(above / (above - below), least), 1.0 - least)
        value = margin(trial)
        if value >= 0.0:
            inside, above = trial, value
            below *= 0.5 if moved_inside else 1.0
        else:
            outside, below = trial, value
            above *= 0.5 if moved_inside is False else 1.0
        moved_inside = value >= 0.0
    return inside
