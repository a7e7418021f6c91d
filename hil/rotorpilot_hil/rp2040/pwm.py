"""Free-running PWM as a duty and a period, in place of rp2040py's, which simulates every edge.

Registers follow the RP2040 datasheet, section 4.5. Counting input edges is not modelled.
"""

from collections.abc import Callable

from rp2040py import RP2040, BasePeripheral

_CSR, _DIV, _CTR, _CC, _TOP = range(5)
_SLICE_BYTES = 20
_ENABLE_ALL = 0xA0
_ENABLED, _PHASE_CORRECT, _INVERT_A = 1, 2, 4


class _Slice:
    def __init__(self, mcu: RP2040, on_change: Callable[[], None]) -> None:
        self._mcu = mcu
        self._on_change = on_change
        self._wrap = mcu.clock.create_alarm(self._latch)
        self.reset()

    def reset(self) -> None:
        self.registers = [0, 1 << 4, 0, 0, 0xFFFF]
        self._compare, self._top = 0, 0xFFFF  # in force until the counter next wraps
        self._counted_at = 0.0
        self._wrap.cancel()

    def read(self, register: int) -> int:
        self._count()
        return self.registers[register]

    def write(self, register: int, value: int) -> None:
        self._count()
        self.registers[register] = value
        if self.registers[_CSR] & _ENABLED:
            self._wrap.schedule((self._top + 1 - self.registers[_CTR]) * self._count_nanos)
            self._on_change()
        else:
            self._wrap.cancel()
            self._latch()

    def waveform(self, channel: int) -> tuple[float, float | None]:
        """Duty and period. A stopped slice holds the level it had, which may be high."""
        control = self.registers[_CSR]
        compare = self._compare >> 16 * channel & 0xFFFF
        if control & _ENABLED:
            duty = min(compare / (self._top + 1), 1.0)
            period = (self._top + 1) * self._count_nanos / 1e9
        else:
            duty, period = float(self.registers[_CTR] < compare), None
        return 1 - duty if control & _INVERT_A << channel else duty, period

    @property
    def _count_nanos(self) -> float:
        divider = (self.registers[_DIV] & 0xFFF) / 16 or 256
        sweeps = 2 if self.registers[_CSR] & _PHASE_CORRECT else 1
        return sweeps * divider * 1e9 / self._mcu.clk_sys

    def _count(self) -> None:
        now = self._mcu.clock.nanos
        if self.registers[_CSR] & _ENABLED:
            counts = int((now - self._counted_at) / self._count_nanos)
            self.registers[_CTR] = (self.registers[_CTR] + counts) % (self._top + 1)
            self._counted_at += counts * self._count_nanos
        else:
            self._counted_at = now

    def _latch(self) -> None:
        self._count()
        self._compare, self._top = self.registers[_CC], self.registers[_TOP] & 0xFFFF
        self._on_change()


class Pwm(BasePeripheral):
    # What rp2040py's pins ask of it. Ours take the level from `waveform`.
    gpio_direction = 0xFFFF_FFFF
    gpio_value = 0

    def __init__(self, mcu: RP2040, on_change: Callable[[], None]) -> None:
        super().__init__(mcu, "PWM")
        self._slices = [_Slice(mcu, on_change) for _ in range(8)]

    def waveform(self, gpio: int) -> tuple[float, float | None]:
        return self._slices[gpio // 2 % 8].waveform(gpio % 2)

    def gpio_on_input(self, gpio: int) -> None:
        """rp2040py calls this at each edge that arrives on a PWM pin."""

    def reset(self) -> None:
        for pwm_slice in self._slices:
            pwm_slice.reset()

    def read_uint32(self, offset: int) -> int:
        if offset < _ENABLE_ALL:
            return self._slices[offset // _SLICE_BYTES].read(offset % _SLICE_BYTES // 4)
        if offset == _ENABLE_ALL:
            return sum((s.read(_CSR) & _ENABLED) << n for n, s in enumerate(self._slices))
        return 0

    def write_uint32(self, offset: int, value: int) -> None:
        if offset < _ENABLE_ALL:
            self._slices[offset // _SLICE_BYTES].write(offset % _SLICE_BYTES // 4, value)
        elif offset == _ENABLE_ALL:
            for number, pwm_slice in enumerate(self._slices):
                pwm_slice.write(_CSR, pwm_slice.read(_CSR) & ~_ENABLED | value >> number & 1)
