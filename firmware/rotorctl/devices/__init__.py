"""Drivers for what is wired to the board. Each is handed its pins, buses and clock."""
