"""A thin-walled box beam that carries the boat's whole weight at its end."""

from rotorpilot_tables.units import FOOT

# Strength over weight density: Norwood, chapter 9.
STRENGTH_LENGTHS = {
    "mahogany": 32_000 * FOOT,
    "aluminium": 39_000 * FOOT,
    "glass": 61_000 * FOOT,
    "kevlar": 133_000 * FOOT,
    "carbon": 262_000 * FOOT,
}


def stress(weight: float, length: float, width: float, half_depth: float, skin: float) -> float:
    """Norwood 9-4."""
    return weight * length / (2.0 * width * half_depth * skin)


def weight_share(length: float, width: float, half_depth: float, strength_length: float) -> float:
    """The beam's share of the boat's weight, with a skin just thick enough: Norwood 9-6."""
    return length**2 * (width + 2.0 * half_depth) / (width * half_depth * strength_length)
