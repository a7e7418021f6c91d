"""Written by `rotorpilot flash`, which replaces any main.py that begins with these words."""

from rotorctl.boot import run

run("/rotorctl/tables.bin")
