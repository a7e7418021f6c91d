"""Turns a boat into the table image that the firmware reads. docs/tables.md gives the format."""

from rotorpilot_tables.builder.image import build_image

__all__ = ["build_image"]
