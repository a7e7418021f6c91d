"""Connects a boat's devices to a chip's pins. To save heap, it imports only those in use."""

from machine import I2C, PWM, Pin

from rotorctl.compat import TYPE_CHECKING, const
from rotorctl.devices.drive import Drive
from rotorctl.devices.instruments import WiredInstruments
from rotorctl.devices.machinery import WiredMachinery
from rotorctl.devices.switches import StopInput, Switch
from rotorctl.devices.uart import SendBudget
from rotorctl.ports.chip import Chip
from rotorctl.settings import Settings

if TYPE_CHECKING:
    from rotorctl.devices.sensor import Sensor

_NMEA_BUFFER_BYTES = const(512)  # 130 ms of a full 38400-baud line
_NMEA_SEND_BYTES = const(256)  # less than the buffer, where esp32 also keeps its own headers
_VESC_BUFFER_BYTES = const(256)


def wire_drive(chip: Chip, settings: Settings) -> Drive:
    pins = settings.pins
    if settings.drive == "vesc":
        from rotorctl.devices.vesc import BAUD, Vesc

        uart = chip.open_uart(BAUD, pins["vesc_tx"], pins["vesc_rx"], _VESC_BUFFER_BYTES)
        return Vesc(settings, uart)
    if settings.drive == "esc":
        from rotorctl.devices.esc import PULSE_HZ, Esc

        return Esc(settings, PWM(_output(pins["drive_pwm"]), freq=PULSE_HZ, duty_u16=0))
    enable, pwm_pin = _output(pins["drive_enable"]), _output(pins["drive_pwm"])
    from rotorctl.devices.bridge import Bridge

    pwm = PWM(pwm_pin, freq=settings.pwm_hz, duty_u16=0)
    return Bridge(settings, pwm, pwm_pin, _output(pins["drive_direction"]), enable)


def wire_machinery(chip: Chip, settings: Settings, drive: Drive) -> WiredMachinery:
    pins = settings.pins
    stop_pin = _input(pins["stop"])
    stop = StopInput(stop_pin)
    chip.watch(stop_pin, Pin.IRQ_RISING, stop.on_rise)
    machinery = WiredMachinery(drive, stop)
    if "tachometer" in pins:
        from rotorctl.devices.tachometer import Tachometer

        quadrature = settings.tachometer == "quadrature"
        direction = _input(pins["tachometer_direction"]) if quadrature else None
        machinery.tachometer = Tachometer(settings, chip.micros, direction)
        chip.watch(_input(pins["tachometer"]), Pin.IRQ_FALLING, machinery.tachometer.on_fall)
    if "arm" in pins:
        machinery.arm_switch = Switch(_input(pins["arm"]))
    if "shunt" in pins:
        machinery.shunt_switch = Switch(_input(pins["shunt"]))
    if "led" in pins:
        machinery.lamp = _output(pins["led"])
    if "buzzer" in pins:
        machinery.buzzer = _output(pins["buzzer"])
    return machinery


def wire_instruments(chip: Chip, settings: Settings) -> WiredInstruments:
    pins, baud = settings.pins, settings.nmea_baud
    sensors: list[Sensor] = []
    if "cups" in pins:
        from rotorctl.devices.cups import CupsAndVane, ReedTimer

        cups = ReedTimer(chip.micros, settings.cups_debounce_micros)
        chip.watch(_input(pins["cups"]), Pin.IRQ_FALLING | Pin.IRQ_RISING, cups.on_either_edge)
        sensors.append(CupsAndVane(settings, cups, chip.open_adc(pins["vane"])))
    if "paddlewheel" in pins:
        from rotorctl.devices.paddlewheel import Paddlewheel

        paddlewheel = Paddlewheel(settings, chip.micros)
        chip.watch(_input(pins["paddlewheel"]), Pin.IRQ_FALLING, paddlewheel.pulses.on_edge)
        sensors.append(paddlewheel)
    if "imu_sda" in pins:
        from rotorctl.devices.mpu6050 import Mpu6050

        sda, scl = pins["imu_sda"], pins["imu_scl"]
        sensors.append(Mpu6050(lambda: _free_and_open_i2c(chip, sda, scl), settings.imu_address))
    nmea = None
    if "nmea_rx" in pins:
        nmea = chip.open_uart(baud, pins["nmea_tx"], pins["nmea_rx"], _NMEA_BUFFER_BYTES)
    return WiredInstruments(nmea, SendBudget(_NMEA_SEND_BYTES, baud, chip.millis), sensors)


def _free_and_open_i2c(chip: Chip, sda: int, scl: int) -> I2C:
    """A device cut off in mid-byte holds SDA low until it is clocked, nine times at most."""
    data, clock = _input(sda), Pin(scl, Pin.OPEN_DRAIN, Pin.PULL_UP, value=1)
    for _ in range(9):
        if data.value():
            break
        clock.value(0)
        clock.value(1)
    return chip.open_i2c(sda, scl)


def _input(number: int) -> Pin:
    return Pin(number, Pin.IN, Pin.PULL_UP)


def _output(number: int) -> Pin:
    return Pin(number, Pin.OUT, value=0)
