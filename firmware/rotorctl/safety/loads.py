"""The fastest spin whose forces the boat can take in the wind of this moment."""

from rotorctl.clock import CYCLE_S
from rotorctl.forces import rig_coefficients
from rotorctl.image import Image
from rotorctl.readings import Readings
from rotorctl.safety.stability import Stability

_ALPHA_STEP = 0.5
# A ceiling falls at once and lifts slowly, so a lull between two gusts does not wind the rotor up.
_LIFT_GAIN = CYCLE_S / 8.0
_LIFT_RPM_SHARE = CYCLE_S * 0.002
_HEELED_SHARE = 0.9  # of its present speed that a rotor may keep while the boat heels too far


class LoadCeiling:
    def __init__(self, image: Image, readings: Readings, stability: Stability) -> None:
        self.name = ""  # of the limit that holds the ceiling down
        self._image = image
        self._readings = readings
        self._stability = stability
        self._usable = 1.0 - image.settings.gust_margin
        self._rpm = 0.0
        self._culprit = ""

    def limit(self, wanted: float, actual: float) -> float:
        """Speeds here have no sign."""
        settings, heel = self._image.settings, self._readings.heel.smooth
        allowed = self._bearable(wanted)
        name = self._culprit if allowed < wanted else ""
        heeled = heel is not None and abs(heel) > self._usable * settings.max_heel
        if heeled and _HEELED_SHARE * actual < allowed:
            allowed, name = _HEELED_SHARE * actual, "heel"
        if self.name and allowed > self._rpm:
            lift = (allowed - self._rpm) * _LIFT_GAIN + _LIFT_RPM_SHARE * settings.max_rpm
            if self._rpm + lift < allowed:
                allowed, name = self._rpm + lift, name or self.name
        self._rpm, self.name = allowed, name
        return allowed

    def _bearable(self, wanted: float) -> float:
        """Side force does not fall steadily with α, so search down from the top."""
        settings, speed = self._image.settings, self._readings.wind.speed
        if not wanted or not speed:
            return wanted
        rpm_per_alpha = settings.rpm_per_alpha_wind * speed
        pressure = settings.force_factor * speed * speed / self._usable
        alpha = min(wanted / rpm_per_alpha, settings.alpha_max)
        load, self._culprit = self._load(alpha, pressure)
        if load <= 1.0:
            return wanted
        while alpha > 0.0:
            # Force grows no faster than α², so half the excess is a safe long stride.
            lower = max(alpha - max(_ALPHA_STEP, 0.5 * alpha * (1.0 - 1.0 / load)), 0.0)
            lower_load, culprit = self._load(lower, pressure)
            if lower_load <= 1.0:
                share = (1.0 - lower_load) / (load - lower_load)
                return (lower + (alpha - lower) * share) * rpm_per_alpha
            alpha, load, self._culprit = lower, lower_load, culprit
        return 0.0

    def _load(self, alpha: float, pressure: float) -> tuple[float, str]:
        """The share that this α takes of the nearest limit, and that limit's name."""
        wind, limits = self._readings.wind, self._stability
        drive, side = rig_coefficients(self._image, alpha, abs(wind.sine), wind.cosine)
        most_side, name = limits.to_leeward if side >= 0.0 else limits.to_windward
        side_load, drive_load = abs(side) / most_side, abs(drive) / limits.most_drive
        if drive_load > side_load:
            return drive_load * pressure, "pitchpole"
        return side_load * pressure, name
