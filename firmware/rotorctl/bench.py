"""Bench mode: the host plays the sensors.

In mode `on` it also plays the drive and the clock, and real outputs stay off. In mode `live` the
real drive, tachometer, switches and clock are in use, and only the weather is simulated.
"""

from rotorctl.clock import TICK_MILLIS, WRAP_MASK
from rotorctl.nmea.framer import Framer
from rotorctl.nmea.writer import Writer
from rotorctl.simulated import SimulatedInstruments, SimulatedMachinery, ticks_asked

MODES = ("off", "on", "live")


class Bench:
    def __init__(self, mode: str, seconds_to_wrap: float = 0.0) -> None:
        self.mode = mode
        self.machinery = SimulatedMachinery()
        self.instruments = SimulatedInstruments()
        self.ticks_due = 0
        self.now = -int(1000 * seconds_to_wrap) & WRAP_MASK

    def load(self, command: Framer) -> bool:
        """Takes a SIM command. False if it is malformed."""
        ticks = ticks_asked(command)
        if not ticks or not self.instruments.load(command):
            return False
        if self.mode == "on":
            self.machinery.load(command)
            self.ticks_due = ticks
        return True

    def next_tick(self) -> int:
        """Returns the simulated time."""
        self.ticks_due -= 1
        self.now = (self.now + TICK_MILLIS) & WRAP_MASK
        return self.now

    def report(self, out: Writer) -> None:
        self.machinery.report(out)
