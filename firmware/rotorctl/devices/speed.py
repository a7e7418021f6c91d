"""A speed in proportion to a rate of pulses: that of cups in the wind, or of a paddlewheel."""

from rotorctl.compat import const
from rotorctl.devices.pulses import PulseTimer
from rotorctl.sources import Source

_PATIENCE_SAMPLES = const(30)


class PulseSpeed:
    """Unknown after a boot, until pulses have been timed or have plainly not come."""

    def __init__(self, pulses: PulseTimer, speed_per_hz: float) -> None:
        self._pulses = pulses
        self._speed_per_hz = speed_per_hz
        self._patience = _PATIENCE_SAMPLES

    def sample(self, now: int, speed: Source) -> None:
        self._pulses.update()
        hz = self._pulses.hz
        if hz or not self._patience:
            self._patience = 0
            speed.put(hz * self._speed_per_hz, now)
        else:
            self._patience -= 1
