"""The advice levels the simulated boat, which knows nothing of the firmware's model."""

import math

import pytest
from pytest import approx

from rotorpilot_hil.benchmarks.levelling import sail_level
from rotorpilot_hil.sim.boat import Differences, SimulatedBoat
from rotorpilot_hil.sim.weather import Weather
from rotorpilot_tables.boat import load_boat

DAY_CAT = load_boat("day-cat")


@pytest.mark.parametrize(("mass", "rig_height"), [(1, 1), (0.85, 1.15), (1.15, 0.85)])
@pytest.mark.parametrize("crew", ["reports", "follows"])
def test_following_the_advice_brings_heel_and_pitch_under_a_degree(mass, rig_height, crew):
    result = sail_level(DAY_CAT, Differences(mass, rig_height), crew)
    assert abs(result.heel_deg) < 1 and abs(result.pitch_deg) < 1
    assert result.changes_per_minute <= 4


def test_ignoring_it_does_not():
    result = sail_level(DAY_CAT, Differences(0.85, 1.15), None)
    assert result.heel_deg < -1 and result.pitch_deg < -1  # to leeward, and bow down


def test_the_simulated_boat_heels_to_where_its_moments_balance():
    boat = SimulatedBoat(load_boat("model-boat"), Weather(8.0, 90.0))
    for _ in range(3000):
        boat.tick(None)
    # A still Flettner rotor, with windage, has only drag: a C_D of 0.6375 + 0.3.
    drag = 0.5 * 1.225 * boat.aws_ms**2 * 0.08 * 0.48 * 0.9375
    moment = drag * math.sin(math.radians(boat.awa_deg)) * 0.36
    assert boat.heel.degrees == approx(-moment / boat.model.heel_stiffness, rel=0.01)


def test_gusts_have_the_strength_asked_for():
    weather, speeds = Weather(10.0, 0.0, gusts=0.15, seed=1), []
    for _ in range(300_000):
        weather.tick()
        speeds.append(weather.speed_ms)
    assert math.sqrt(sum((speed - 10) ** 2 for speed in speeds) / len(speeds)) == approx(
        1.5, rel=0.1
    )
