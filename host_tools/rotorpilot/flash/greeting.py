"""Asks whatever is on a port whether it is rotorpilot, of any version, and in what state."""

import secrets
import time
from typing import NamedTuple

from serial import Serial

from rotorpilot.client import lines

_TRIES = 6  # few enough to leave room for Ctrl-C in a buffer that nobody reads
_KEPT_BYTES = 4096


class Greeting(NamedTuple):
    hello: dict[str, str] | None
    telemetry: bool
    text: str  # the last that was heard

    @property
    def at_prompt(self) -> bool:
        return "\nSyntaxError" in self.text  # what MicroPython's prompt makes of our question

    @property
    def crash(self) -> str | None:
        """The last line of a traceback that came before MicroPython's banner."""
        before, banner, _ = self.text.partition("\r\nMicroPython v")
        return before.rpartition("\n")[2] if banner else None


def greet(serial: Serial, patience_s: float) -> Greeting:
    """Disturbs nothing. Raises OSError if the port goes away."""
    number = str(1 + secrets.randbelow(65535))  # so that no stale answer passes for ours
    splitter = lines.LineSplitter()
    greeting = Greeting(None, False, "")
    for _ in range(_TRIES):
        serial.write(b"\r" + lines.encode(f"PRPC,{number},HELLO"))
        deadline = time.monotonic() + patience_s / _TRIES
        while time.monotonic() < deadline:
            data = serial.read(serial.in_waiting or 1)
            text = greeting.text + data.decode("ascii", "replace")
            greeting = greeting._replace(text=text[-_KEPT_BYTES:])
            for line in splitter.feed(data):
                if line[:3] == ["PRPA", number, "OK"]:
                    hello = dict(field.partition("=")[::2] for field in line[3:])
                    return greeting._replace(hello=hello)
                if line[0] == "PRPT":
                    greeting = greeting._replace(telemetry=True)
            if greeting.at_prompt:
                return greeting
    return greeting
