"""Written by `rotorpilot flash`, which replaces any main.py that begins with these words."""

import sys

import machine

# An ESP32's watchdog restarts only its processor, and leaves the pins and PWM as they were. Deep
# sleep powers them down, and ends in a whole reset.
if sys.platform == "esp32" and machine.reset_cause() == machine.WDT_RESET:
    machine.deepsleep(1)

from rotorctl.boot import run

run("/rotorctl/tables.bin")
