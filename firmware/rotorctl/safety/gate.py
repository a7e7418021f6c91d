"""The gate: whatever the controller asks for, only this much reaches the drive."""

from rotorctl.clock import CYCLE_S
from rotorctl.numeric import RAD_PER_S_PER_RPM, clamp
from rotorctl.rig import RotorInputs
from rotorctl.rotor import Rotor
from rotorctl.safety.band import ForbiddenBand
from rotorctl.safety.interlock import Interlock
from rotorctl.safety.loads import LoadCeiling
from rotorctl.settings import Settings

# The share of each limit that the gate aims for. The rest covers the errors of the estimates.
_RPM_SHARE = 0.98
_POWER_SHARE = 0.95
_RATE_SHARE = 0.8  # an inertia 15% under the file's still keeps the limit

_SAG_RANGE = 0.08  # power fades over this share of the lowest voltage, just above it
_LEAST_SAGGED = 0.1
_POWER_AVERAGE_GAIN = CYCLE_S / 1.0


class Gate:
    def __init__(
        self,
        settings: Settings,
        inputs: RotorInputs,
        rotor: Rotor,
        interlock: Interlock,
        loads: LoadCeiling,
    ) -> None:
        self.goal_rpm = 0.0
        self._settings = settings
        self._inputs = inputs
        self._rotor = rotor
        self._interlock = interlock
        self._loads = loads
        self._band = ForbiddenBand(settings)
        self._speed_limit = self._torque_limit = ""
        self._rate_torque = _RATE_SHARE * settings.max_rpm_per_s * rotor.torque_per_rpm_per_s
        # Powers as torque × RPM, which saves a conversion every tick.
        self._most_driving = self._most_braking = 0.0
        self._power_limit = "power"
        self._watts_measured = self._watts_expected = 0.0

    def limited_by(self) -> str:
        return self._torque_limit or self._speed_limit

    def limit_speed(self, wanted_rpm: float) -> None:
        """Ten times a second: sets `goal_rpm`."""
        rotor = self._rotor
        if not self._interlock.armed:
            wanted_rpm = 0.0
        wanted, actual = abs(wanted_rpm), abs(rotor.rpm)
        capped = min(wanted, _RPM_SHARE * self._settings.max_rpm)
        bearable = self._loads.limit(capped, actual)
        speed = self._band.avoid(bearable, actual)
        if speed < bearable:
            self._speed_limit = self._loads.name or "forbidden_rpm"
        else:
            self._speed_limit = self._loads.name or ("rpm" if capped < wanted else "")
        if wanted_rpm * rotor.rpm < 0.0 and actual > rotor.still_rpm:
            speed = 0.0  # to rest first: one sensor cannot see the moment that direction changes
        self.goal_rpm = speed if wanted_rpm > 0.0 else -speed

    def limit_power(self) -> None:
        """Ten times a second: sets the powers that `limit_torque` allows."""
        settings, inputs = self._settings, self._inputs
        driving = _POWER_SHARE * settings.max_power * settings.efficiency
        braking = _POWER_SHARE * settings.max_regeneration
        self._power_limit = "power"
        if inputs.motor_rpm.live:
            driving /= self._measured_over_expected()
            sag = (inputs.volts / settings.min_volts - 1.0) / _SAG_RANGE
            if sag < 1.0:
                driving *= max(sag, _LEAST_SAGGED)
                self._power_limit = "battery"
            if inputs.volts > settings.max_volts:
                braking = 0.0
        self._most_driving = driving / RAD_PER_S_PER_RPM
        self._most_braking = braking / RAD_PER_S_PER_RPM

    def limit_torque(self, torque: float) -> float | None:
        """Every tick: the torque that the drive may give, or None for drive off."""
        rotor = self._rotor
        speed, load = rotor.rpm, rotor.load
        backwards = speed < 0.0
        if backwards:  # from here on, positive drives and negative brakes
            speed, load, torque = -speed, -load, -torque
        turning = speed > rotor.still_rpm
        self._torque_limit = name = ""
        if not self._interlock.armed or not (turning or self.goal_rpm):
            return None
        # The rate limit never forbids coasting, and never asks for torque.
        if torque > 0.0 and torque > load + self._rate_torque:
            torque, name = max(load + self._rate_torque, 0.0), "acceleration"
        elif torque < 0.0 and torque < load - self._rate_torque:
            torque, name = min(load - self._rate_torque, 0.0), "acceleration"
        most = self._settings.max_torque
        if abs(torque) > most:
            torque, name = clamp(torque, -most, most), "torque"
        power = torque * speed
        if power > self._most_driving:
            torque, name = self._most_driving / speed, self._power_limit
        elif turning and -power > self._most_braking:
            self._torque_limit = name = "regeneration"
            if not self._most_braking:
                return None
            torque = -self._most_braking / speed
        self._torque_limit = name
        return -torque if backwards else torque

    def expected_watts(self) -> float:
        """From the battery, by the torque applied and the boat file's efficiency."""
        shaft = self._rotor.torque * self._rotor.rpm * RAD_PER_S_PER_RPM
        efficiency = self._settings.efficiency
        return shaft / efficiency if shaft > 0.0 else shaft * efficiency

    def _measured_over_expected(self) -> float:
        """Learnt on the way up, so that a wasteful drive is held before it reaches the limit."""
        measured, expected = max(self._inputs.watts, 0.0), max(self.expected_watts(), 0.0)
        self._watts_measured += (measured - self._watts_measured) * _POWER_AVERAGE_GAIN
        self._watts_expected += (expected - self._watts_expected) * _POWER_AVERAGE_GAIN
        floor = 0.02 * self._settings.max_power  # keeps an idle drive's ratio at 1
        return max((self._watts_measured + floor) / (self._watts_expected + floor), 1.0)
