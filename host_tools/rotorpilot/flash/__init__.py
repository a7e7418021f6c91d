"""Installs the firmware and a boat's tables on a MicroPython board, and verifies them."""

from rotorpilot.flash.bundle import compile_firmware

__all__ = ["compile_firmware"]
