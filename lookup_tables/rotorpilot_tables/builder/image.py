"""Packs settings and tables into one image with a version and a CRC."""

import json
import struct
from binascii import crc32

from rotorctl.image import FORMAT_VERSION, HEADER, MAGIC, MAX_BYTES, TRAILER
from rotorpilot_tables.boat.schema import Boat
from rotorpilot_tables.builder.alpha_tables import alpha_tables
from rotorpilot_tables.builder.physics_tables import physics_tables
from rotorpilot_tables.builder.settings import firmware_settings
from rotorpilot_tables.builder.table import Table
from rotorpilot_tables.errors import InputError
from rotorpilot_tables.model import BoatModel

# The first that fits is used, so a boat with rough tables of its own still gets an image.
_TOLERANCES = (0.002, 0.003, 0.0045, 0.007, 0.012, 0.03, 0.1, 1.0)


def build_image(boat: Boat) -> bytes:
    """At most 8 KB, and the same bytes for the same boat."""
    return build(BoatModel(boat))[0]


def build(model: BoatModel) -> tuple[bytes, list[Table]]:
    """The image, and the tables in it."""
    values = _rounded(firmware_settings(model))
    settings = json.dumps(values, sort_keys=True, separators=(",", ":")).encode("ascii")
    for_auto = alpha_tables(model)
    for tolerance in _TOLERANCES:
        tables = physics_tables(model, tolerance) + for_auto
        header = struct.pack(HEADER, MAGIC, FORMAT_VERSION, len(settings), len(tables))
        body = header + settings + b"".join(table.pack() for table in tables)
        image = body + struct.pack(TRAILER, crc32(body))
        if len(image) <= MAX_BYTES:
            return image, tables
    raise InputError(
        f"the tables of {model.boat.name} do not fit in {MAX_BYTES} bytes",
        "Smooth its rotor table and drag curve",
    )


def _rounded(value: object) -> object:
    """To the seven digits that a 32-bit float holds."""
    if isinstance(value, dict):
        return {key: _rounded(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_rounded(item) for item in value]
    return float(f"{value:.7g}") if isinstance(value, float) else value
