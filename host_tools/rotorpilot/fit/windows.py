"""Tapered windows over the samples. A balance that holds at each instant holds for their means.

A rate of change comes from integrating by parts, so no noisy reading is ever differentiated.
"""

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from rotorpilot.fit.samples import SAMPLE_S, Mask, Samples, Vector

WINDOW_S = 16.0

_LENGTH = round(WINDOW_S / SAMPLE_S)
_HOP = _LENGTH // 4
_PHASE = np.pi * (np.arange(_LENGTH) + 0.5) / _LENGTH
_TAPER = 2.0 / _LENGTH * np.sin(_PHASE) ** 2  # Hann's, summing to 1
_TAPER_RATE = 2.0 / _LENGTH * np.sin(2.0 * _PHASE) * np.pi / WINDOW_S


class Windows:
    """`windows[name]` is a column of the samples that lie in any window, for `mean` and `rate`."""

    def __init__(self, samples: Samples, usable: Mask) -> None:
        unusable_so_far = np.concatenate([[0], np.cumsum(~usable)])
        starts = np.arange(0, len(usable) - _LENGTH + 1, _HOP)
        starts = starts[unusable_so_far[starts + _LENGTH] == unusable_so_far[starts]]
        self._samples = samples
        self._used, places = np.unique(starts[:, None] + np.arange(_LENGTH), return_inverse=True)
        self.count = len(starts)
        self.seconds = len(self._used) * SAMPLE_S
        self._mean = self._matrix(_TAPER, places.ravel())
        self._rate = self._matrix(-_TAPER_RATE, places.ravel())

    def __getitem__(self, name: str) -> Vector:
        return np.asarray(self._samples[name][self._used])

    def mean(self, values: Vector) -> Vector:
        return np.asarray(self._mean @ values)

    def rate(self, values: Vector) -> Vector:
        """The mean rate of change, a second."""
        return np.asarray(self._rate @ values)

    def _matrix(self, weights: Vector, places: NDArray[np.intp]) -> csr_array:
        rows = np.arange(self.count + 1) * _LENGTH
        shape = self.count, len(self._used)
        return csr_array((np.tile(weights, self.count), places, rows), shape=shape)
