"""The tables behind `auto`: the best running α, and the sector in which running pays."""

from math import sqrt

from rotorpilot_tables.builder.table import Axis, Table
from rotorpilot_tables.model import BoatModel
from rotorpilot_tables.model_optimum import LAST_RUNNING_ANGLE, Optimiser
from rotorpilot_tables.physics.numerics import last_inside

TOP_WIND = 35.0
_ANGLES, _WINDS = 33, 36
_EDGE_TOLERANCE = 0.05  # degrees


def alpha_tables(model: BoatModel) -> list[Table]:
    optimiser, control = Optimiser(model), model.boat.control
    angles = Axis(_ANGLES, control.no_go_angle, LAST_RUNNING_ANGLE)
    roots = Axis(_WINDS, sqrt(min(control.calm, TOP_WIND / 2.0)), sqrt(TOP_WIND))
    rows = [_row(optimiser, root * root, angles.points()) for root in roots.points()]
    return [
        Table("best_alpha", [alpha for alphas, _, _ in rows for alpha in alphas], angles, roots),
        Table("run_from", [first for _, first, _ in rows], roots),
        Table("run_to", [last for _, _, last in rows], roots),
    ]


def _row(optimiser: Optimiser, aws: float, angles: list[float]) -> tuple[list[float], float, float]:
    """For one wind speed: α at each angle, then the first and last angle at which running pays."""
    known: dict[float, tuple[float, float]] = {}

    def gain(angle: float) -> float:
        if angle not in known:
            alpha, value = optimiser.best_running(aws, angle)
            known[angle] = max(alpha, optimiser.lowest_alpha), value
        return known[angle][1] - optimiser.objective(0.0, aws, angle) - 1e-12

    paying = [index for index, angle in enumerate(angles) if gain(angle) > 0.0]
    if not paying:
        nearest = max(angles, key=gain)
        return [known[nearest][0]] * len(angles), nearest + 1.0, nearest - 1.0
    first, last = angles[paying[0]], angles[paying[-1]]
    if paying[0] > 0:
        first = last_inside(gain, first, angles[paying[0] - 1], _EDGE_TOLERANCE)
    if paying[-1] < len(angles) - 1:
        last = last_inside(gain, last, angles[paying[-1] + 1], _EDGE_TOLERANCE)
    # Outside the sector its edge's α holds, so that no cell spans the drop to a stopped rotor.
    return [known[min(max(angle, first), last)][0] for angle in angles], first, last
