"""The live page, and the server behind it."""

from rotorpilot.dashboard.server import Dashboard

__all__ = ["Dashboard"]
