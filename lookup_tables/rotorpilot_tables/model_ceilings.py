"""How fast a boat's limits let its rotor spin, in a steady wind."""

from functools import partial
from math import inf, radians

from rotorpilot_tables.model import BoatModel
from rotorpilot_tables.physics import statics
from rotorpilot_tables.physics.numerics import last_inside

_GATE_RPM_SHARE = 0.98
_GATE_POWER_SHARE = 0.95
_TOLERANCE = 1e-4  # of α
_SEARCH_STEP = 0.25  # side force can fall as α rises, so the way down is walked


class Ceilings:
    """The boat's full limits on RPM, power and side force, and what its motor can do."""

    def __init__(self, model: BoatModel) -> None:
        self.model = model
        limits = model.boat.limits
        self.rpm = limits.rpm
        self.shaft_power = limits.power * model.boat.drive.efficiency
        self.side_force, self.side_force_name = limits.side_force or inf, "side_force"
        self.drive_force = inf
        self.forbidden_rpm: tuple[float, float] | None = None

    def clamp(self, alpha: float, aws: float, awa_deg: float) -> tuple[float, str | None]:
        """The highest allowed α up to this one, and the limit that binds. `aws` is above 0."""
        model = self.model
        name = None
        if model.rpm(alpha, aws) > self.rpm:
            alpha, name = model.alpha(self.rpm, aws), "rpm"
        for label, spare in (("power", self._spare_power), ("motor", self._spare_torque)):
            wanted = model.rpm(alpha, aws)
            if spare(aws, wanted) < 0.0:
                rpm = last_inside(partial(spare, aws), 0.0, wanted, model.rpm(_TOLERANCE, aws))
                alpha, name = model.alpha(rpm, aws), label
        side, drive = self._force_margins(alpha, aws, awa_deg)
        if min(side, drive) < 0.0:
            alpha = self._ease(alpha, aws, awa_deg)
            side, drive = self._force_margins(alpha, aws, awa_deg)
            name = self.side_force_name if side < drive else "pitchpole"
        band = self.forbidden_rpm
        if band and band[0] < model.rpm(alpha, aws) < band[1]:
            alpha, name = model.alpha(band[0], aws), "band"
        return alpha, name

    def force_margin(self, alpha: float, aws: float, awa_deg: float) -> float:
        """The share of the nearest force limit that is left; negative past it."""
        return min(self._force_margins(alpha, aws, awa_deg))

    def _force_margins(self, alpha: float, aws: float, awa_deg: float) -> tuple[float, float]:
        drive, side = self.model.rig_forces(self.model.rpm(alpha, aws), aws, abs(awa_deg))
        return 1.0 - abs(side) / self.side_force, 1.0 - drive / self.drive_force

    def _spare_power(self, aws: float, rpm: float) -> float:
        return self.shaft_power - self.model.shaft_power(rpm, aws)

    def _spare_torque(self, aws: float, rpm: float) -> float:
        needed = self.model.air_torque(rpm, aws) + self.model.boat.rotor.bearing_torque
        return self.model.motor_torque(rpm) - needed

    def _ease(self, alpha: float, aws: float, awa_deg: float) -> float:
        def margin(trial: float) -> float:
            return self.force_margin(trial, aws, awa_deg)

        while alpha > 0.0:
            lower = max(alpha - _SEARCH_STEP, 0.0)
            if margin(lower) >= 0.0:
                return last_inside(margin, lower, alpha, _TOLERANCE)
            alpha = lower
        return 0.0


class GateCeilings(Ceilings):
    """What the firmware's gate allows, with a crew that has followed its advice."""

    def __init__(self, model: BoatModel) -> None:
        super().__init__(model)
        boat = model.boat
        usable = 1.0 - boat.limits.gust_margin
        self.rpm *= _GATE_RPM_SHARE
        self.shaft_power *= _GATE_POWER_SHARE
        self.forbidden_rpm = boat.limits.forbidden_rpm
        self.side_force_name, most = min(side_force_limits(model).items(), key=lambda item: item[1])
        self.side_force = usable * most
        self.drive_force = usable * model.pitchpole_moment / model.centre_height


def side_force_limits(model: BoatModel) -> dict[str, float]:
    """The side force that uses up each limit, at the advised dihedral and with a full tank."""
    given = model.boat.limits
    limits = {"side_force": given.side_force or inf}
    if model.foil:
        limits["liftoff"] = statics.liftoff_side_force(
            model.weight, radians(model.advised_dihedral)
        )
    if (lever := abs(model.heel_lever)) > 1e-9:
        limits["capsize"] = (model.righting_moment + model.ballast_moment) / lever
        limits["heel"] = (model.heel_stiffness * given.heel + model.ballast_moment) / lever
    return limits
