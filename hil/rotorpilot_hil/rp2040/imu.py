"""An MPU-6050 on the I2C bus, after InvenSense's register map (RM-MPU-6000A, revision 4.2)."""

import math
import struct
from collections.abc import Callable
from typing import Literal

from rp2040py import I2CMode
from rp2040py.peripherals.i2c import R_TX_EMPTY

from rotorpilot_hil.rp2040.chip import Chip

_GYRO_CONFIG, _ACCEL_CONFIG, _MEASUREMENTS, _POWER, _WHO_AM_I = 0x1B, 0x1C, 0x3B, 0x6B, 0x75
_ASLEEP, _RESET = 0x40, 0x80
_COUNTS_PER_G, _COUNTS_PER_DEGREE_S = 16384, 131  # at the finest ranges
_I2C_FUNCTION = 3
_CLOCKS_PER_BYTE = 9


class Mpu6050:
    """Mounted face up with x towards the bow. It starts asleep, as the real one does."""

    def __init__(self, chip: Chip, sda_gpio: int, scl_gpio: int, address: int = 0x68) -> None:
        self.heel = self.pitch = 0.0  # degrees: starboard down, bow up
        self.heel_rate = self.pitch_rate = 0.0  # degrees a second
        self.identity = 0x68
        # Absent, it acknowledges nothing. Stuck, it holds the clock low.
        self.fault: Literal["absent", "stuck"] | None = None
        self._chip = chip
        self._gpios = sda_gpio, scl_gpio
        self._address = address
        self._pointer = 0
        self._expects_pointer = False
        self._finish: Callable[[], None] = lambda: None
        self._byte_done = chip.clock.create_alarm(self._on_byte_done)
        self._bus = chip.rp2040.i2c[sda_gpio // 2 % 2]
        self._bus.on_connect = self._on_address
        self._bus.on_write_byte = self._on_write
        self._bus.on_read_byte = self._on_read
        self.power_cycle()

    def power_cycle(self) -> None:
        self.registers = bytearray(256)
        self.registers[_POWER] = _ASLEEP

    def _on_address(self, address: int, mode: I2CMode) -> None:
        pins = [self._chip.rp2040.gpio[gpio] for gpio in self._gpios]
        wired = all(pin.function_select == _I2C_FUNCTION for pin in pins)
        if not wired or address != self._address or self.fault == "absent":
            self._after_byte(self._refuse)
            return
        self._expects_pointer = mode == I2CMode.WRITE
        self._measure()
        self._after_byte(lambda: self._bus.complete_connect(True))

    def _refuse(self) -> None:
        self._bus.complete_connect(False)
        # The abort empties the FIFO. rp2040py does not say so, and the driver would wait.
        self._bus.int_raw |= R_TX_EMPTY

    def _on_write(self, byte: int) -> None:
        if self._expects_pointer:
            self._pointer, self._expects_pointer = byte, False
        elif self._pointer == _POWER and byte & _RESET:
            self.power_cycle()
        else:
            self.registers[self._next_register()] = byte
        self._after_byte(lambda: self._bus.complete_write(True))

    def _on_read(self, _acknowledged: bool) -> None:
        byte = self.registers[self._next_register()]
        self._after_byte(lambda: self._bus.complete_read(byte))

    def _next_register(self) -> int:
        register, self._pointer = self._pointer, (self._pointer + 1) % len(self.registers)
        return register

    def _after_byte(self, finish: Callable[[], None]) -> None:
        self._finish = finish
        cycles = _CLOCKS_PER_BYTE * (self._bus.scl_low_period + self._bus.scl_high_period)
        self._byte_done.schedule(cycles * 1e9 / self._chip.rp2040.clk_sys)

    def _on_byte_done(self) -> None:
        if self.fault == "stuck":
            self._byte_done.schedule(1e6)
        else:
            self._finish()

    def _measure(self) -> None:
        self.registers[_WHO_AM_I] = self.identity
        if self.registers[_POWER] & _ASLEEP:
            return
        heel, pitch = math.radians(self.heel), math.radians(self.pitch)
        g = _COUNTS_PER_G >> (self.registers[_ACCEL_CONFIG] >> 3 & 3)
        rate = _COUNTS_PER_DEGREE_S / 2 ** (self.registers[_GYRO_CONFIG] >> 3 & 3)
        level = g * math.cos(pitch)
        up = g * math.sin(pitch), level * math.sin(heel), level * math.cos(heel)
        values = (*up, 0, rate * self.heel_rate, -rate * self.pitch_rate, 0)  # y points to port
        counts = (min(max(round(value), -32768), 32767) for value in values)
        struct.pack_into(">7h", self.registers, _MEASUREMENTS, *counts)
