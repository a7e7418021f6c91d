"""Joins the controller to the host: telemetry, commands, and the way in and out of bench mode."""

from rotorctl.annunciator import Annunciator
from rotorctl.bench import MODES, Bench
from rotorctl.clock import TICKS_PER_CYCLE, elapsed
from rotorctl.compat import const
from rotorctl.controller import Controller
from rotorctl.image import Image
from rotorctl.link.channel import Channel
from rotorctl.link.commands import Commands
from rotorctl.link.telemetry import Telemetry
from rotorctl.rig import Instruments, Machinery, Port

_HOST_QUIET_MILLIS = const(3000)
_ANSWER_MILLIS = const(100)  # for the answer to REBOOT to get out


class Board:
    """Without an image there is no controller: the board only says so, and refuses to arm."""

    def __init__(
        self,
        port: Port,
        image: Image | None,
        machinery: Machinery | None,
        instruments: Instruments | None,
    ) -> None:
        self.chip = port.chip
        self.bench = Bench("off")
        self.lock_step = False
        self.controller: Controller | None = None
        self._port = port
        self._real = (
            (image, machinery, instruments) if image and machinery and instruments else None
        )
        self._channel = Channel(port)
        self._commands = Commands(self, self._channel)
        self._telemetry = Telemetry(self._channel)
        self._annunciator = Annunciator()
        self._discarded = bytearray(128)
        self._host_heard_at = 0
        self._reboot_asked_at: int | None = None
        self._ticks = 0
        self.set_bench("off")

    def armed(self) -> bool:
        return self.controller is not None and self.controller.interlock.armed

    def tick(self, now: int) -> None:
        """Every 20 ms of real time."""
        if self.lock_step and self._real:
            self._real[1].drive(None, False)
        elif self.controller is not None:
            self.controller.tick(now)

    def chores(self, now: int) -> None:
        """After each tick."""
        if not self.lock_step:
            self._after_tick(now)
        self._ticks = (self._ticks + 1) % TICKS_PER_CYCLE
        if not self._ticks:
            self._signal()
        if self.bench.mode != "off":
            self._tend_bench(now)
        self.serve(now)
        asked_at = self._reboot_asked_at
        if asked_at is not None and elapsed(self._port.millis(), asked_at) >= _ANSWER_MILLIS:
            self._port.reset()

    def serve(self, now: int) -> bool:
        """Takes commands, and runs one simulated tick if any is due. Returns whether more are."""
        channel = self._channel
        if not self.bench.ticks_due and channel.receive():
            while not self.bench.ticks_due and channel.next_command():
                if self._commands.obey():
                    self._host_heard_at = now
        # Simulated time waits for the line, so a bench run loses no telemetry.
        if channel.flush() and self.bench.ticks_due and self.controller:
            simulated_now = self.bench.next_tick()
            self.controller.tick(simulated_now)
            self._after_tick(simulated_now)
            if not self.bench.ticks_due:
                self._commands.answer_step()
            channel.flush()
            return True
        return False

    def set_bench(self, mode: str, seconds_to_wrap: float = 0.0) -> str:
        """Every change starts a new, disarmed controller. Returns why it refuses, or ""."""
        if mode not in MODES:
            return "bad_value"
        if self.controller and mode == self.bench.mode == "off":
            return ""
        if mode != "off" and self.armed():
            return "armed"
        bench = self.bench = Bench(mode, seconds_to_wrap)
        self.lock_step = mode == "on"
        self._telemetry.restart()
        if self._real:
            image, machinery, instruments = self._real
            self.controller = Controller(
                image,
                bench.machinery if self.lock_step else machinery,
                instruments if mode == "off" else bench.instruments,
            )
        return ""

    def request_reboot(self) -> str:
        if self.armed() and not self.lock_step:
            return "armed"
        self._reboot_asked_at = self._port.millis()
        return ""

    def _after_tick(self, now: int) -> None:
        if self.controller is not None:
            self.controller.chores(now)
        self._telemetry.after_tick(self.controller, self.bench.mode, now)

    def _tend_bench(self, now: int) -> None:
        if self._real:
            self._real[2].read_nmea(self._discarded)  # or old wind would pass for new afterwards
        if elapsed(now, self._host_heard_at) > _HOST_QUIET_MILLIS:
            self.set_bench("off")

    def _signal(self) -> None:
        if self.controller is None or not self._real:
            return
        signals, interlock = self._annunciator, self.controller.interlock
        if self.lock_step:
            signals.update(False, False, 0, "", True)
        else:
            tripped, bench = interlock.latched != 0, self.bench.mode != "off"
            warnings = self.controller.warnings
            signals.update(interlock.armed, tripped, warnings, interlock.refusal, bench)
        self._real[1].signal(signals.lamp, signals.buzzer)
