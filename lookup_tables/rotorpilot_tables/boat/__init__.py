"""The boat file: one TOML description of hull, rotor, drive, limits, foils, sensors and pins."""

from rotorpilot_tables.boat.loader import EXAMPLES, load_boat
from rotorpilot_tables.boat.schema import Boat

__all__ = ["EXAMPLES", "Boat", "load_boat"]
