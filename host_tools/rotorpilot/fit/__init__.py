"""Learns a boat's rotor power, inertia and hull drag from recordings. docs/fit.md tells how."""
