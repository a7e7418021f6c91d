"""The controller that runs on the board. It needs stock MicroPython and nothing else."""

__version__ = "0.1.0"
