"""A cup anemometer with a reed contact, and its vane on a potentiometer."""

from rotorctl.compat import TYPE_CHECKING, const
from rotorctl.devices.pulses import PulseTimer
from rotorctl.devices.sensor import Sensor
from rotorctl.rig import WiredInputs
from rotorctl.settings import Settings

if TYPE_CHECKING:
    from machine import ADC

_FULL_SCALE = const(65535)


class CupsAndVane(Sensor):
    """The gap in the vane's track faces the bow, and its reading rises clockwise from there."""

    def __init__(self, settings: Settings, cups: PulseTimer, vane: "ADC") -> None:
        self._cups = cups
        self._speed_per_hz = settings.cups_speed_per_hz
        self._vane = vane
        first, last = settings.vane_range
        self._first_count = first * _FULL_SCALE
        self._track_degrees = 360.0 - settings.vane_dead_band
        self._degrees_per_count = self._track_degrees / ((last - first) * _FULL_SCALE)
        self._first_degrees = settings.vane_dead_band / 2

    def sample(self, now: int, inputs: WiredInputs) -> None:
        self._cups.update()
        inputs.wind_speed.put(self._cups.hz * self._speed_per_hz, now)
        along = (self._vane.read_u16() - self._first_count) * self._degrees_per_count
        angle = self._first_degrees + min(max(along, 0.0), self._track_degrees)
        inputs.wind_angle.put(angle - 360.0 if angle > 180.0 else angle, now)
