"""Twice a second: the rig's forces, the margins they leave, and advice steady enough to follow."""

from builtins import abs, max
from math import cos, radians

from rotorctl.advice.balance import Advice, Balance
from rotorctl.advice.setup import Setup
from rotorctl.compat import const
from rotorctl.forces import rig_coefficients
from rotorctl.image import Image
from rotorctl.readings import Readings
from rotorctl.rotor import Rotor
from rotorctl.safety.stability import Stability

_STEP_S = 0.5
_FORCE_GAIN = _STEP_S / 8.0  # nobody can pump a tank to follow a gust

# Advice stands until it is a notch out and has stood a while, or far out, or old.
_BALLAST_NOTCH = 0.1  # of the tank
_DIHEDRAL_NOTCH = 1.5
_ANGLE_NOTCH = 1.0
_FAR_NOTCHES = 4.0
_FAR_STEPS = const(10)
_NOTCH_STEPS = const(30)
_OLD_STEPS = const(120)


class Adviser:
    """Forces and margins are None while the wind is unknown. A margin is the share still free."""

    def __init__(
        self, image: Image, readings: Readings, rotor: Rotor, setup: Setup, stability: Stability
    ) -> None:
        self.advice = Advice()
        self.drive: float | None = None
        self.side: float | None = None  # to leeward
        self.margins: tuple[float | None, float | None, float | None] = (None, None, None)
        self._image = image
        self._readings = readings
        self._rotor = rotor
        self._setup = setup
        self._stability = stability
        self._balance = Balance(image, setup, _STEP_S)
        self._mean_drive = self._mean_side = 0.0
        self._tack = 0
        self._steps_stood = 0

    def update(self, tack: int) -> None:
        readings = self._readings
        if not readings.wind.known:
            self.advice, self.drive, self.side = Advice(), None, None
            self.margins, self._tack = (None, None, None), 0
            return
        speed = readings.speed.smooth
        drive, to_starboard = self._measure_forces()
        self._measure_margins(drive, to_starboard, tack, speed)
        tacked, self._tack = tack != self._tack, tack
        gain = 1.0 if tacked else _FORCE_GAIN
        self._mean_drive += (drive - self._mean_drive) * gain
        self._mean_side += (to_starboard - self._mean_side) * gain
        if not tacked:
            self._learn(drive, to_starboard, speed)
        self._offer(self._balance.advise(self._mean_side, self._mean_drive, tack, speed))

    def swap_ends(self) -> None:
        """A proa has shunted: a list to port is now one to starboard."""
        for correction in (self._balance.heel, self._balance.pitch):
            correction.offset = -correction.offset

    def _measure_forces(self) -> tuple[float, float]:
        wind, heel = self._readings.wind, self._readings.heel.smooth
        windward = 1.0 if wind.sine >= 0.0 else -1.0
        alpha = self._rotor.alpha(wind) or 0.0
        if self._rotor.rpm * windward < 0.0:
            alpha = -alpha
        drive, side = rig_coefficients(self._image, alpha, abs(wind.sine), wind.cosine)
        pressure = self._image.settings.force_factor * wind.speed * wind.speed
        if heel is not None:
            drive *= cos(radians(heel)) ** 2
        self.drive, self.side = drive * pressure, side * pressure
        return self.drive, -windward * self.side

    def _measure_margins(self, drive: float, side: float, tack: int, speed: float | None) -> None:
        towards = 1 if side >= 0.0 else -1
        limits = self._stability.side_limits(towards, tack, speed)
        lifts = self._setup.foil_works(towards, tack)
        self.margins = (
            1.0 - abs(side) / limits[0][0] if lifts else None,
            1.0 - abs(side) / limits[1][0],
            1.0 - abs(drive) / self._stability.most_drive,
        )

    def _learn(self, drive: float, side: float, speed: float | None) -> None:
        heel, pitch = self._readings.heel.smooth, self._readings.pitch.smooth
        if heel is not None:
            self._balance.learn_heel(heel, self.advice, side, speed)
        if pitch is not None:
            self._balance.learn_pitch(pitch, self.advice, drive)

    def _offer(self, new: Advice) -> None:
        settings, old = self._image.settings, self.advice
        notches = max(
            _notches(new.heel_ballast, old.heel_ballast, _BALLAST_NOTCH * settings.heel_capacity),
            _notches(new.trim_ballast, old.trim_ballast, _BALLAST_NOTCH * settings.trim_capacity),
            _notches(new.dihedral, old.dihedral, _DIHEDRAL_NOTCH),
            _notches(new.foils.angle, old.foils.angle, _ANGLE_NOTCH),
            _notches(new.pitch_gap, old.pitch_gap, _ANGLE_NOTCH),
            float(new.foils.warning != old.foils.warning),
        )
        self._steps_stood += 1
        wait = _FAR_STEPS if notches >= _FAR_NOTCHES else _NOTCH_STEPS if notches >= 1.0 else 0
        known_changed = (new.heel_left is None) != (old.heel_left is None)
        if known_changed or self._steps_stood >= (wait or _OLD_STEPS):
            self.advice = new
            self._steps_stood = 0
            self._setup.advised_dihedral = new.dihedral or settings.dihedral


def _notches(new: float | None, old: float | None, notch: float) -> float:
    if new is None or old is None:
        return 0.0 if new is old else _FAR_NOTCHES
    return abs(new - old) / notch
