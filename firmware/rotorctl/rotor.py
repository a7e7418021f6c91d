"""The rotor's speed and load, estimated from its sensors and from the torque it was given.

Torque that the tables do not explain is learnt as `extra_load`. That does an integrator's job in
the speed loop, and cannot wind up, because it is fed the torque that the gate let through.
"""

from math import sqrt

from rotorctl.clock import TICK_S, WRAP_MASK
from rotorctl.compat import const
from rotorctl.image import Image
from rotorctl.numeric import RAD_PER_S_PER_RPM, clamp
from rotorctl.rig import RotorInputs
from rotorctl.wind import Wind

# The speed loop closes an error at this rate a second, and the estimate settles at its own. Both
# leave room for 0.2 s of sensor lag and for an inertia wrong by a factor of two.
_SPEED_BANDWIDTH = 1.5
_ESTIMATE_BANDWIDTH_PER_MILLI = 0.0025

_BELIEVABLE_JUMP = 0.25  # share of its speed that a flywheel cannot gain or lose between samples
_STILL_SHARE = 0.02
_PULSES_TO_TIME = 3  # after a start, before a tachometer's period means anything
_LONGEST_GAP_MILLIS = const(500)


class Rotor:
    """RPM and torque are positive counter-clockwise. `load` is the torque that holds the speed."""

    def __init__(self, image: Image, inputs: RotorInputs) -> None:
        settings = image.settings
        has_tachometer = settings.tachometer != "none"
        self.source = inputs.tachometer if has_tachometer else inputs.motor_rpm
        self.knows_direction = settings.tachometer != "single"
        self.rpm = 0.0
        self.torque = 0.0  # as last applied
        self.table_load = 0.0
        self.extra_load = 0.0
        self.load = 0.0
        self.doubted = False  # the last sample was an impossible jump, and was ignored
        self.torque_per_rpm_per_s = settings.inertia * RAD_PER_S_PER_RPM
        self.still_rpm = _STILL_SHARE * settings.max_rpm
        # Up to here a rotor that starts at full rate outruns its pulses.
        self.blind_rpm = 2.0 * self.still_rpm
        if has_tachometer:
            turns = _PULSES_TO_TIME / settings.tachometer_pulses
            self.blind_rpm = max(self.blind_rpm, sqrt(120.0 * turns * settings.max_rpm_per_s))
        self._image = image
        self._gentle_torque = 0.25 * settings.max_rpm_per_s * self.torque_per_rpm_per_s
        self._rpm_per_torque_tick = TICK_S / self.torque_per_rpm_per_s
        self._torque_per_rpm_error = _SPEED_BANDWIDTH * self.torque_per_rpm_per_s
        self._load_gain = 1000.0 * self.torque_per_rpm_per_s
        self._sampled_at = 0

    def update(self, now: int, driven: bool) -> None:
        self.rpm += (self.torque - self.load) * self._rpm_per_torque_tick
        source = self.source
        if source.unread:
            source.unread = False
            self._correct(source.value, now, driven)

    def torque_to_reach(self, rpm: float) -> float:
        """The speed loop: feed forward the load, and add what closes the error."""
        return self.load + (rpm - self.rpm) * self._torque_per_rpm_error

    def update_table_load(self, wind: Wind) -> None:
        settings, speed = self._image.settings, abs(self.rpm)
        alpha = self.alpha(wind) or settings.alpha_max
        bearings = settings.bearing_torque * min(speed / self.still_rpm, 1.0)
        load = self._image.air_torque(speed, alpha) + bearings
        self.table_load = load if self.rpm >= 0.0 else -load
        self.load = self.table_load + self.extra_load

    def alpha(self, wind: Wind) -> float | None:
        """None where there is no wind to divide by."""
        if not wind.known or wind.speed < 0.1:
            return None
        return abs(self.rpm) / (self._image.settings.rpm_per_alpha_wind * wind.speed)

    def _correct(self, measured: float, now: int, driven: bool) -> None:
        rpm = self.rpm
        speed = abs(rpm)
        if not self.knows_direction and rpm < 0.0:
            measured = -measured
        error = measured - rpm
        self.doubted = abs(error) > self.blind_rpm + _BELIEVABLE_JUMP * speed
        if self.doubted and driven:
            return
        gap_millis = min((now - self._sampled_at) & WRAP_MASK, _LONGEST_GAP_MILLIS) or 1
        self._sampled_at = now
        if self.doubted or (not driven and speed < self.still_rpm):
            self.rpm, self.extra_load = measured, 0.0
        elif speed > self.blind_rpm or abs(self.torque - self.load) < self._gentle_torque:
            # Both poles of the estimate's error at `decay`, however far apart the samples come.
            decay = 1.0 / (1.0 + _ESTIMATE_BANDWIDTH_PER_MILLI * gap_millis)
            self.rpm = measured - error * decay * decay
            decay = 1.0 - decay
            self.extra_load -= error * decay * decay * self._load_gain / gap_millis
        self.load = self.table_load + self.extra_load

    def effort(self, torque: float) -> float:
        """The drive command that gives this torque at this speed."""
        settings = self._image.settings
        effort = torque / settings.full_effort_torque + self.rpm * settings.effort_per_rpm
        return clamp(effort, -1.0, 1.0)
