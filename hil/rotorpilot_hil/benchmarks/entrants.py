"""One entrant sails one course: the firmware in some mode, or the ideal."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from rotorpilot_hil.bench_link import virtual_bench
from rotorpilot_hil.benchmarks.courses import RACE_S, WARM_UP_S, Course
from rotorpilot_hil.sail import Sail
from rotorpilot_hil.sim.boat import SimulatedBoat
from rotorpilot_hil.sim.crew import Crew
from rotorpilot_hil.sim.drivetrain import Drivetrain
from rotorpilot_hil.sim.signals import TICK_S
from rotorpilot_tables.boat import Boat
from rotorpilot_tables.model_gate import GateCeilings
from rotorpilot_tables.model_optimum import Optimiser

_TICKS_PER_CHOICE = 5  # no gust changes in a tenth of a second


@dataclass(frozen=True)
class Result:
    distance_m: float
    energy_wh: float
    value: float | None = None  # a baseline's α or RPM


def race_firmware(boat: Boat, course: Course, seed: int, mode: str, value: float | None) -> Result:
    simulated = SimulatedBoat(boat, course.weather(seed))
    with virtual_bench(boat) as bench:
        client = bench.client
        client.set("mode", mode)
        if value is not None:
            client.set(mode, value)
        sail = _crewed(Sail(simulated, bench.step, seed), client.set)
        sail.arm(client)
        return _race(simulated, course, lambda: sail.run(client, 1.0), value)


def race_ideal(boat: Boat, course: Course, seed: int) -> Result:
    """A disarmed board rides along, so that the crew get the same advice as any other entrant's."""
    simulated = SimulatedBoat(boat, course.weather(seed))
    simulated.drivetrain = _MasslessRotor(simulated)
    with virtual_bench(boat) as bench:
        sail = _crewed(Sail(simulated, bench.step, seed), bench.client.set)
        return _race(simulated, course, lambda: sail.run(bench.client, 1.0), None)


def _crewed(sail: Sail, report: Callable[[str, float], None]) -> Sail:
    sail.crew = Crew(sail.boat, report=report)
    return sail


def _race(
    boat: SimulatedBoat, course: Course, sail_a_second: Callable[[], object], value: float | None
) -> Result:
    start = Result(0.0, 0.0)
    for second in range(round(boat.seconds), WARM_UP_S + RACE_S):
        if second == WARM_UP_S:
            start = Result(boat.distance_m, boat.drivetrain.energy_wh)
        course.steer(boat.weather, second)
        sail_a_second()
    energy_wh = boat.drivetrain.energy_wh - start.energy_wh
    return Result(boat.distance_m - start.distance_m, energy_wh, value)


class _MasslessRotor(Drivetrain):
    """Is at once at the α that `auto`'s objective likes best in the true apparent wind."""

    def __init__(self, boat: SimulatedBoat) -> None:
        super().__init__(boat.model)
        self._boat = boat
        self._optimiser = Optimiser(boat.model, GateCeilings(boat.model))
        self._ticks = 0

    def tick(self, effort: float | None, aws: float) -> None:
        model, angle = self._model, self._boat.awa_deg
        if self._ticks % _TICKS_PER_CHOICE == 0:
            self.rpm = math.copysign(model.rpm(self._optimiser.best_alpha(aws, angle), aws), angle)
        self._ticks += 1
        self.watts = model.shaft_power(self.rpm, aws) / self.efficiency
        self.energy_wh += self.watts * TICK_S / 3600.0
        self.turns += self.rpm * TICK_S / 60.0
