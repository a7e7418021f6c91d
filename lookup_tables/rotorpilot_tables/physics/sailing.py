"""The wind triangle, and Norwood's rules for sizing a rotor and finding its range."""

from math import atan2, cos, hypot, sin

from rotorpilot_tables.units import FOOT, HORSEPOWER, POUND

GALLON_OF_FUEL = 40.0 * HORSEPOWER * 3600.0  # joules at the shaft: Norwood's diesel


def apparent_wind(true_speed: float, true_angle: float, boat_speed: float) -> tuple[float, float]:
    """Speed and angle: the triangle behind Norwood 11-6."""
    ahead, abeam = true_speed * cos(true_angle) + boat_speed, true_speed * sin(true_angle)
    return hypot(ahead, abeam), atan2(abeam, ahead)


def sizing_number(speed_ratio: float, cl: float, net_cd: float) -> float:
    """A·L/W for a beam reach, in ft², ft and lb as he prints it: Norwood 7-22."""
    return 8.4 * speed_ratio**2 / ((cl - speed_ratio * net_cd) * hypot(speed_ratio, 1.0))


def rotor_area(sizing: float, length: float, mass: float) -> float:
    """Norwood 7-22 solved for A, in SI."""
    return sizing * (mass / POUND) / (length / FOOT) * FOOT**2


def power_merit(speed_ratio: float, alpha: float, cl: float, net_cd: float) -> float:
    """f, which grows with the speed that a given rotor power buys: Norwood 7-23."""
    gain = (cl - speed_ratio * net_cd) ** 0.153 * speed_ratio**0.694
    return float(gain / (alpha**0.955 * (speed_ratio**2 + 1.0) ** 0.424))


def sailing_range(speed: float, power: float, energy: float) -> float:
    """Norwood 7-27."""
    return speed * energy / power
