"""Bench mode: the host plays the sensors.

In mode `on` it also plays the drive and the clock, and real outputs stay off. In mode `live` the
real drive, tachometer, switches and clock are in use, and only the weather is simulated.
"""

from rotorctl.clock import TICK_MILLIS, WRAP_MASK
from rotorctl.compat import const
from rotorctl.nmea.framer import Framer
from rotorctl.nmea.writer import Writer

MODES = ("off", "on", "live")
_MOST_TICKS = const(25)
_TICKS = const(3)  # the field of SIM that says how many it covers


class Bench:
    def __init__(self, mode: str, seconds_to_wrap: float = 0.0) -> None:
        self.mode = mode
        self.ticks_due = 0
        self.now = -int(1000 * seconds_to_wrap) & WRAP_MASK
        if mode != "off":  # so that a boat under way does not carry it in its heap
            from rotorctl.simulated import SimulatedInstruments, SimulatedMachinery

            self.machinery = SimulatedMachinery()
            self.instruments = SimulatedInstruments()

    def load(self, command: Framer) -> bool:
        """Takes a SIM command. False if it is malformed."""
        ticks = command.number(_TICKS) or 0.0
        if not 1 <= ticks <= _MOST_TICKS or not self.instruments.load(command):
            return False
        if self.mode == "on":
            self.machinery.load(command)
            self.ticks_due = int(ticks)
        return True

    def next_tick(self) -> int:
        """Returns the simulated time."""
        self.ticks_due -= 1
        self.now = (self.now + TICK_MILLIS) & WRAP_MASK
        return self.now

    def report(self, out: Writer) -> None:
        self.machinery.report(out)
