"""What the hulls and foils do with a side force: leeway, lift, moments and drag."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from rotorpilot_tables.model import BoatModel

_LEAST_SPEED = 0.05


@dataclass
class Trim:
    """What the crew has really set. Heel ballast is positive to starboard, trim ballast aft."""

    dihedral_deg: float = 0.0
    foil_angle_deg: float = 0.0  # of the foils that the side force pushes towards
    idle_foil_angle_deg: float = 0.0  # a pair's others
    pitch_gap_deg: float = 0.0  # bow over stern
    foils_raised: bool = False
    heel_ballast_kg: float = 0.0
    trim_ballast_kg: float = 0.0


class FoilLoads(NamedTuple):
    lift: float = 0.0
    heel_moment: float = 0.0  # starboard down
    pitch_moment: float = 0.0  # bow up
    drag: float = 0.0


def foil_loads(model: BoatModel, trim: Trim, speed: float, side: float, lee: int) -> FoilLoads:
    """The boat makes whatever leeway lets hulls and foils together resist `side`, to starboard."""
    foils = model.boat.foils
    if not foils or trim.foils_raised or speed < _LEAST_SPEED:
        return FoilLoads()
    dihedral = math.radians(trim.dihedral_deg)
    sine, cosine = math.sin(dihedral), math.cos(dihedral)
    angles = {lee: math.radians(trim.foil_angle_deg)}
    if foils.layout == "pair":
        working = 1 if side >= 0.0 else -1
        angles = {working: angles[lee], -working: math.radians(trim.idle_foil_angle_deg)}

    per_angle = model.foil_force_factor * speed**2 * model.foil_slope(speed, trim.dihedral_deg)
    per_leeway = per_angle * sine / cosine  # Norwood 8-34
    # Slender-body theory for each hull: ½ρV²·πT² a radian.
    hull_area = model.boat.hull.count * math.pi * model.shape.draft**2
    hull_per_leeway = 0.5 * model.boat.environment.water_density * speed**2 * hull_area
    resisted_anyway = sine * per_angle * sum(hand * angle for hand, angle in angles.items())
    leeway = (side - resisted_anyway) / (hull_per_leeway + len(angles) * per_leeway * sine)

    stall = model.foil_capacity(speed)
    half_gap = 0.5 * per_angle * math.radians(trim.pitch_gap_deg)
    lift = heel = pitch = drag = 0.0
    for hand, angle in angles.items():
        unstalled = per_angle * angle + hand * per_leeway * leeway
        bow, stern = (
            0.5 * min(max(unstalled + end, -stall), stall) for end in (half_gap, -half_gap)
        )
        lift += (bow + stern) * cosine
        heel -= hand * (bow + stern) * cosine * foils.offset
        pitch += (bow - stern) * cosine * (foils.base or 0.0) / 2.0
        drag += model.foil_drag(speed, bow + stern)
    # Past the boat's weight the foils rise, and shed the area that they do not need.
    return FoilLoads(min(lift, model.weight), heel, pitch, drag)
