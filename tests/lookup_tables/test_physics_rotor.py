"""Rotor physics against the figures that Norwood, Thom, and Tillig and Ringsberg print."""

from math import pi

import pytest
from pytest import approx

from rotorpilot_tables import calc
from rotorpilot_tables.physics import datasets, rotor, rotor_power
from rotorpilot_tables.units import FOOT, HORSEPOWER, KNOT, POUND

# Norwood's Table 7-2. Each row is X, then f and A·L/W at α = 2.5, 4, 5.5 and 7.
TABLE_7_2 = """
0.50  .304 .217 .171 .141  .343 .167 .106 .083
0.75  .364 .261 .206 .170  .725 .342 .216 .170
1.00  .397 .286 .226 .186  1.20 .547 .343 .274
1.25  .414 .299 .237 .195  1.75 .771 .479 .386
1.50  .421 .306 .243 .199  2.37 1.01 .620 .505
1.75  .422 .309 .246 .201  3.07 1.25 .763 .629
2.00  .420 .309 .247 .201  3.86 1.50 .910 .758
2.25  .415 .308 .246 .201  4.75 1.76 1.06 .893
2.50  .409 .307 .245 .199  5.78 2.04 1.21 1.03
2.75  .403 .304 .243 .198  6.97 2.32 1.36 1.18
3.00  .395 .301 .242 .196  8.39 2.61 1.52 1.33
"""


@pytest.mark.parametrize("row", TABLE_7_2.strip().splitlines())
def test_table_7_2(row):
    ratio, *cells = map(float, row.split())
    for alpha, merit, sizing in zip((2.5, 4, 5.5, 7), cells[:4], cells[4:], strict=True):
        found = calc.size(length=1, mass=1, speed_ratio=ratio, alpha=alpha, aspect=3)
        assert found.power_merit == approx(merit, rel=0.01)
        assert found.sizing_number == approx(sizing, rel=0.01)


@pytest.mark.parametrize(
    ("feet", "pounds", "ratio", "alpha", "aspect", "diameter", "height"),
    [
        (20, 300, 1.25, 2.5, 3, 2.958, 8.874),
        (50, 24_000, 1.25, 7, 4.5, 6.42, 28.9),
        (120, 18_000, 2.5, 7, 4.5, 5.86, 26.4),
    ],
)
def test_sizes_norwood_s_rotors(feet, pounds, ratio, alpha, aspect, diameter, height):
    found = calc.size(
        length=feet * FOOT, mass=pounds * POUND, speed_ratio=ratio, alpha=alpha, aspect=aspect
    )
    assert (found.diameter_m / FOOT, found.height_m / FOOT) == approx((diameter, height), rel=2e-3)


def test_thom_s_curves_peak_where_printed_and_never_extrapolate():
    curves = rotor.thom_curves()
    ratio, alpha = max((curves.cl(a / 10) / (curves.cd(a / 10) + 0.3), a / 10) for a in range(81))
    assert (round(ratio, 1), alpha) == (22.9, 5.5)
    assert (curves.cl(0), curves.cd(0)) == (0, 1.2)
    assert (curves.cl(float("inf")), curves.cd(50)) == (26.3, 3.64)


def test_flettner_fit():
    curves = rotor.flettner_curves()
    assert (curves.cl(1), curves.cd(1)) == approx((2.1552, 0.3231))  # the coefficients' sums
    assert (curves.cl(9), curves.cd(9)) == approx((11.4516, 3.4863))  # held at α = 4
    assert rotor_power.flettner_kq(1) == approx(pi / 4 * 0.0206)


def test_thom_s_example_as_norwood_corrects_it():
    found = calc.power(diameter=FOOT, height=12 * FOOT, wind=100 * FOOT, alpha=6)
    assert found.kq == approx(0.099, abs=5e-4)
    assert found.norwood_w / HORSEPOWER == approx(118, rel=0.01)


def test_both_models_against_thom_s_fourteen_points():
    points = datasets.rows("thom_torque")
    norwood, discs = [], []
    for spin, alpha, reynolds, kq in points:
        diameter = (reynolds * 1.48e-5 * alpha / (pi * spin)) ** 0.5
        wind = pi * diameter * spin / alpha
        assert diameter == approx(0.05, rel=0.06)
        norwood.append(rotor_power.norwood_kq(spin, wind, diameter) / kq)
        wind = reynolds * 1.48e-5 / 0.05
        discs.append(rotor_power.disc_friction_kq(spin, wind, 0.05, 12 * 0.05) / kq)
    assert len(points) == 14
    assert max(abs(ratio - 1) for ratio in norwood) < 0.175
    assert (min(discs), max(discs)) == approx((0.84, 1.49), rel=0.03)  # its size is approximate


def test_norwood_s_own_trial():
    diameter = FOOT / 2
    wind = pi * diameter * 60 / 6  # 3600 RPM at α = 6, as in Thom's example
    found = calc.power(diameter=diameter, height=38 / 12 * FOOT, wind=wind, alpha=6)
    assert found.norwood_w == approx(290, rel=0.03)
    assert found.disc_friction_w == approx(1600, rel=0.04)


@pytest.mark.parametrize(
    ("knots", "area", "aspect", "alpha"), [(16, 26, 3, 2.5), (27, 155, 4.5, 7)]
)
def test_equation_7_20_agrees(knots, area, aspect, alpha):
    horsepower = 6.14e-6 * knots**2.47 * area**0.379 * aspect**0.621 * alpha**2.36
    diameter = (area / aspect) ** 0.5 * FOOT
    found = calc.power(diameter=diameter, height=aspect * diameter, wind=knots * KNOT, alpha=alpha)
    assert found.norwood_w / HORSEPOWER == approx(horsepower, rel=0.03)
