"""A PL011 UART that takes time, in place of rp2040py's, whose transmit interrupt never ends.

Registers and interrupts follow the RP2040 datasheet, section 4.2.
"""

from collections import deque
from collections.abc import Callable

from rp2040py import RP2040, BasePeripheral
from rp2040py.peripherals.clocks import CLK_PERI_CTRL

BITS_PER_BYTE = 10  # 8N1

_DR, _FR, _IBRD, _FBRD, _CR, _IFLS = 0x00, 0x18, 0x24, 0x28, 0x30, 0x34
_IMSC, _RIS, _MIS, _ICR = 0x38, 0x3C, 0x40, 0x44
_BUSY, _RX_EMPTY, _TX_FULL, _RX_FULL, _TX_EMPTY = (1 << bit for bit in range(3, 8))
_RX_INTERRUPT, _TX_INTERRUPT, _TIMEOUT_INTERRUPT = 1 << 4, 1 << 5, 1 << 6
_FIFO_BYTES = 32
_FIFO_LEVELS = (4, 8, 16, 24, 28)
_TIMEOUT_BITS = 32
_USB_PLL, _USB_PLL_HZ = 2, 48e6


class Uart(BasePeripheral):
    def __init__(self, mcu: RP2040, name: str, irq: int) -> None:
        super().__init__(mcu, name)
        self.listeners: list[Callable[[int], None]] = []
        self._irq = irq
        self._sent = mcu.clock.create_alarm(self._on_sent)
        self._timeout = mcu.clock.create_alarm(self._on_timeout)
        self.reset()

    def reset(self) -> None:
        self._registers = {_CR: 0x300, _IFLS: 0x12, _IMSC: 0, _IBRD: 0, _FBRD: 0}
        self._rx: deque[int] = deque()
        self._tx: deque[int] = deque()  # the first of these is on the wire
        self._raised = 0
        self._sent.cancel()
        self._timeout.cancel()
        self._update()

    @property
    def baud(self) -> float:
        """0 while the UART is off."""
        divisor = self._registers[_IBRD] + self._registers[_FBRD] / 64
        if not (divisor and self._registers[_CR] & 1):
            return 0.0
        source = self.rp2040.clocks.read_uint32(CLK_PERI_CTRL) >> 5 & 7
        return (_USB_PLL_HZ if source == _USB_PLL else self.rp2040.clk_sys) / (16 * divisor)

    def receive(self, byte: int) -> bool:
        """Returns False on an overrun."""
        if len(self._rx) == _FIFO_BYTES:
            return False
        self._rx.append(byte)
        self._timeout.schedule(_TIMEOUT_BITS * 1e9 / self.baud)
        if len(self._rx) >= self._rx_level:
            self._update(raised=_RX_INTERRUPT)
        return True

    def read_uint32(self, offset: int) -> int:
        if offset == _DR:
            return self._take()
        if offset == _FR:
            return (
                _BUSY * bool(self._tx)
                | _RX_EMPTY * (not self._rx)
                | _TX_FULL * (len(self._tx) > _FIFO_BYTES)
                | _RX_FULL * (len(self._rx) == _FIFO_BYTES)
                | _TX_EMPTY * (len(self._tx) <= 1)
            )
        if offset == _RIS:
            return self._raised
        if offset == _MIS:
            return self._raised & self._registers[_IMSC]
        return self._registers.get(offset, 0)

    def write_uint32(self, offset: int, value: int) -> None:
        if offset == _DR:
            self._queue(value & 0xFF)
        elif offset == _ICR:
            self._update(cleared=self.raw_write_value)
        else:
            self._registers[offset] = value
            self._update()

    @property
    def _rx_level(self) -> int:
        return _FIFO_LEVELS[self._registers[_IFLS] >> 3 & 7]

    def _take(self) -> int:
        byte = self._rx.popleft() if self._rx else 0
        if self._raised and len(self._rx) < self._rx_level:
            self._update(cleared=_RX_INTERRUPT | _TIMEOUT_INTERRUPT * (not self._rx))
        return byte

    def _queue(self, byte: int) -> None:
        if self.baud and len(self._tx) <= _FIFO_BYTES:
            self._tx.append(byte)
            if len(self._tx) == 1:
                self._sent.schedule(BITS_PER_BYTE * 1e9 / self.baud)

    def _on_sent(self) -> None:
        byte = self._tx.popleft()
        if not self.baud:
            self._tx.clear()
        if self._tx:
            self._sent.schedule(BITS_PER_BYTE * 1e9 / self.baud)
        if len(self._tx) - 1 == _FIFO_LEVELS[self._registers[_IFLS] & 7]:
            self._update(raised=_TX_INTERRUPT)  # only as the FIFO drains through its level
        for listener in self.listeners:
            listener(byte)

    def _on_timeout(self) -> None:
        if self._rx:
            self._update(raised=_TIMEOUT_INTERRUPT)

    def _update(self, raised: int = 0, cleared: int = 0) -> None:
        self._raised = self._raised & ~cleared | raised
        self.rp2040.set_interrupt(self._irq, bool(self._raised & self._registers[_IMSC]))
