"""What a boat file may hold. Values are SI, except angles (degrees) and rotor speeds (RPM).

A key left as None is estimated from the others: see `rotorpilot_tables.model`.
The loader fills `points` and `drag_points` from the files that `table` and `drag_table` name.
"""

from typing import Literal

from pydantic import BaseModel, ConfigDict, Field

from rotorpilot_tables.boat.quantities import (
    Angle,
    Area,
    Count,
    Current,
    Density,
    Duration,
    Energy,
    Force,
    Fraction,
    Frequency,
    Gpio,
    Inertia,
    Length,
    Mass,
    Moment,
    Number,
    Power,
    Resistance,
    Rpm,
    RpmRate,
    Speed,
    Stiffness,
    Temperature,
    Voltage,
)

FORMAT_VERSION = 1


class Section(BaseModel):
    model_config = ConfigDict(
        extra="forbid", frozen=True, allow_inf_nan=False, use_attribute_docstrings=True
    )


class Hull(Section):
    length: Length = Field(ge=0.1, le=200)
    """Waterline length."""
    mass: Mass = Field(ge=0.01, le=1e7)
    """The whole boat as it sails: crew, battery and ballast included."""
    count: Literal[1, 2] = 2
    """Hulls in the water. A trimaran has 1: give `righting_moment` and `heel_stiffness`."""
    beam: Length | None = Field(None, gt=0)
    """Waterline beam of one hull."""
    draft: Length | None = Field(None, gt=0)
    """Depth of one hull below the waterline."""
    spacing: Length | None = Field(None, gt=0)
    """Distance between the hulls' centrelines."""
    wetted_area: Area | None = Field(None, gt=0)
    """Wetted area of all hulls."""
    windage_area: Area | None = Field(None, ge=0)
    """Area that hull, deck and crew show to the wind. Left out: the rotor's own area."""
    drag: Literal["southampton", "norwood", "curve"] = "southampton"
    """Drag model."""
    drag_points: tuple[tuple[Speed, Fraction], ...] | None = None
    """For `curve`: pairs of speed and drag over weight, as [[1, 0.004], [2, 0.015]]."""
    drag_table: str | None = None
    """For `curve`: a CSV file with the columns speed, and drag (N) or drag_over_weight."""
    drag_series: tuple[Number, ...] | None = Field(None, max_length=12)
    """For `curve`: [c1, c2, …] of drag over weight = c1·V + c2·V² + …, with V in m/s."""
    drag_factor: Number = Field(1.0, ge=0.01, le=100)
    """Multiplies the model's drag."""
    righting_moment: Moment | None = Field(None, gt=0)
    """Greatest righting moment of the hulls alone."""
    heel_stiffness: Stiffness | None = Field(None, gt=0)
    """Moment that heels the boat one degree."""
    pitch_stiffness: Stiffness | None = Field(None, gt=0)
    """Moment that pitches the boat one degree."""


class Rotor(Section):
    kind: Literal["thom", "flettner", "table"] = "flettner"
    """`thom` has discs along its length, `flettner` one end disc, `table` your own figures."""
    diameter: Length = Field(ge=0.005, le=10)
    """Of the cylinder, without its discs."""
    height: Length = Field(ge=0.02, le=60)
    """Of the cylinder."""
    centre_height: Length | None = Field(None, gt=0)
    """From the centre of the foil or board up to the middle of the rotor."""
    inertia: Inertia | None = Field(None, gt=0)
    """Of everything that turns, as felt at the rotor."""
    bearing_torque: Moment = Field(0.0, ge=0)
    """Friction of bearings and belt."""
    table: str | None = None
    """For `table`: a CSV file with the columns alpha, cl and cd."""
    points: tuple[tuple[Number, Number, Number], ...] | None = None
    """For `table`: the same rows written here, as [[1, 1.7, 1.05], [2, 4.3, 0.84]]."""
    power_model: Literal["norwood", "disc-friction", "flettner", "measured"] | None = None
    """Left out: `norwood` for a Thom rotor, else `flettner`."""
    power_factor: Number = Field(1.0, ge=0.001, le=1000)
    """Multiplies the model's power."""
    measured_kq: tuple[Number, Number, Number] | None = None
    """For `measured`: [c, p, q] of k_q = c · n^p · α^q, with n in rev/s. Written by `fit`."""


class Drive(Section):
    kind: Literal["vesc", "pwm", "esc"]
    """A VESC on a UART, an H-bridge with direction and enable, or a reversible RC ESC."""
    voltage: Voltage = Field(ge=1, le=1500)
    """Nominal battery voltage."""
    motor_kv: Number = Field(ge=0.1, le=50_000)
    """Motor RPM per volt."""
    motor_current: Current = Field(ge=0.01, le=10_000)
    """Most current the motor may take. Sets the torque limit."""
    motor_resistance: Resistance | None = Field(None, gt=0)
    """Of the windings and wiring."""
    gear_ratio: Number = Field(1.0, ge=0.05, le=500)
    """Motor turns per rotor turn."""
    pole_pairs: Count = Field(7, ge=1, le=100)
    """VESC only: half the motor's magnets."""
    efficiency: Fraction = Field(0.8, ge=0.05, le=1)
    """Shaft power over battery power."""
    invert: bool = False
    """Set if a positive command turns the rotor clockwise, seen from above."""
    pwm_frequency: Frequency = Field(20_000.0, ge=100, le=100_000)
    """PWM only."""
    esc_stop_pulse: Duration = Field(0.0015, ge=0.001, le=0.002)
    """ESC only: the pulse that stops the motor."""
    esc_pulse_span: Duration = Field(0.0005, ge=0.0001, le=0.0009)
    """ESC only: from the stop pulse to full throttle."""
    esc_dead_band: Duration = Field(0.0, ge=0, le=0.0002)
    """ESC only: from the stop pulse to where the motor starts."""
    battery: Energy | None = Field(None, gt=0)
    """Usable energy of one charge. Left out: range is given per gallon of fuel."""


class Limits(Section):
    rpm: Rpm = Field(ge=10, le=100_000)
    """Highest rotor speed."""
    power: Power = Field(gt=0)
    """Most power drawn from the battery."""
    acceleration: RpmRate | None = Field(None, gt=0)
    """Fastest change of rotor speed. Left out: a tenth of `rpm` each second."""
    regeneration: Power = Field(0.0, ge=0)
    """Most power that braking may push into the battery. At 0 the rotor only coasts."""
    side_force: Force | None = Field(None, gt=0)
    """Most side force on the rig. Left out: stability alone sets it."""
    heel: Angle = Field(10.0, gt=0, le=45)
    """Most heel, to either side."""
    gust_margin: Fraction = Field(0.25, ge=0.05, le=0.6)
    """Share of every force and stability limit that is kept free for gusts."""
    forbidden_rpm: tuple[Rpm, Rpm] | None = None
    """[low, high] of a band, such as a resonance, to cross and never hold."""
    min_voltage: Voltage | None = Field(None, gt=0)
    """VESC only: the drive stops below this. Left out: 80% of nominal."""
    max_voltage: Voltage | None = Field(None, gt=0)
    """VESC only: no braking above this. Left out: 115% of nominal."""
    temperature: Temperature = Field(85.0, ge=30, le=150)
    """VESC only: the drive stops when controller or motor is hotter."""


class Control(Section):
    mode: Literal["off", "rpm", "alpha", "auto"] = "auto"
    """Mode at power-up. The board is disarmed whatever this says."""
    alpha: Number | None = Field(None, gt=0)
    """Spin ratio for mode `alpha`. Left out: 4 for a Thom rotor, else 2.5."""
    rpm: Rpm = Field(0.0, ge=0)
    """Rotor speed for mode `rpm`."""
    power_price: Number = Field(1.0, ge=0, le=1000)
    """In `auto`, the watts of thrust that a further watt from the battery must return."""
    calm: Speed = Field(1.0, gt=0, le=15)
    """The rotor stops in less apparent wind than this."""
    no_go_angle: Angle = Field(15.0, ge=5, le=60)
    """The rotor stops with the apparent wind closer to the bow than this."""
    wind_filter: Duration = Field(2.0, ge=0.2, le=60)
    """Time constant of the wind speed that the rotor follows. Limits use the unfiltered wind."""


class Foils(Section):
    layout: Literal["leeward", "pair", "proa"]
    """Canted foils down on the lee side only, on both sides, or on a shunting proa."""
    chord: Length = Field(gt=0)
    """Of one foil."""
    span: Length = Field(gt=0)
    """Wetted span of one foil."""
    offset: Length = Field(gt=0)
    """From the centre of gravity out to the foil's centre."""
    base: Length | None = Field(None, gt=0)
    """From bow foil to stern foil. Left out: there is one foil a side."""
    depth: Length | None = Field(None, gt=0)
    """Mean depth of the foil."""
    sweep: Angle = Field(0.0, ge=0, le=60)
    """Of the quarter-chord line."""
    thickness: Fraction = Field(0.12, gt=0, le=0.3)
    """Thickness over chord."""
    design_lift: Number = Field(0.3, ge=0, le=1.5)
    """Lift coefficient at which the section has least drag."""
    stall_lift: Number = Field(0.9, gt=0, le=2)
    """Lift coefficient at which the foil stalls or ventilates."""
    dihedral: Angle = Field(45.0, ge=10, le=80)
    """From horizontal, as set until the crew reports otherwise."""
    dihedral_range: tuple[Angle, Angle] | None = None
    """[low, high] of an adjustable foil's travel. Left out: it is fixed."""
    leeway: Angle = Field(1.0, ge=0, le=10)
    """Leeway to sail at. It does part of the foil's work."""
    windward_side: Literal["port", "starboard"] = "starboard"
    """Proa only: where the wind belongs when the sensors' bow leads."""


class Ballast(Section):
    heel_capacity: Mass = Field(0.0, ge=0)
    """Of the tank on each side; a proa has one, to windward."""
    heel_arm: Length = Field(0.0, ge=0)
    """From the centre of gravity out to that tank."""
    trim_capacity: Mass = Field(0.0, ge=0)
    """Most ballast that can be moved aft."""
    trim_arm: Length = Field(0.0, ge=0)
    """How far aft it moves."""


class Sensors(Section):
    wind: tuple[Literal["nmea", "cups"], ...] = Field(("nmea",), min_length=1)
    """Sources of apparent wind, best first. `cups` is a cup anemometer with an analogue vane."""
    speed: tuple[Literal["nmea", "paddlewheel", "gps"], ...] = ("nmea", "gps")
    """Sources of boat speed, best first. `gps` is speed over ground, by NMEA."""
    attitude: tuple[Literal["nmea", "imu"], ...] = ()
    """Sources of heel and pitch, best first. `imu` is an MPU-6050."""
    tachometer: Literal["none", "single", "quadrature"] = "single"
    """`quadrature` also tells direction. Only a VESC can do with `none`."""
    tachometer_pulses: Count = Field(4, ge=1, le=64)
    """Pulses per rotor turn."""
    arm_switch: bool = True
    """Without one, only a command can arm the board."""
    shunt_switch: bool = False
    """Proa only: a switch that is closed while the other end leads."""
    nmea_baud: Literal[4800, 38400] = 4800
    """Speed of the NMEA line."""
    nmea_needs_checksum: bool = True
    """Clear it for an old instrument that sends none."""
    nmea_output: bool = True
    """Send RPM, true wind and advice to a plotter."""
    stale_after: Duration | None = Field(None, ge=0.2, le=60)
    """Left out: three of each source's own periods, within 1 to 15 s."""
    frozen_after: Duration = Field(30.0, ge=5, le=3600)
    """A wind reading that used to move and has not for this long is dropped."""
    wind_angle_offset: Angle = Field(0.0, ge=-180, le=180)
    """Added to the wind angle from any source."""
    wind_speed_factor: Number = Field(1.0, ge=0.5, le=2)
    """Multiplies the wind speed from any source."""
    speed_factor: Number = Field(1.0, ge=0.5, le=2)
    """Multiplies the speed through the water from any source."""
    heel_offset: Angle = Field(0.0, ge=-45, le=45)
    """Added to heel, after any inversion."""
    pitch_offset: Angle = Field(0.0, ge=-45, le=45)
    """Added to pitch, after any inversion."""
    heel_invert: bool = False
    """Set if heel reads negative with starboard down."""
    pitch_invert: bool = False
    """Set if pitch reads negative with the bow up."""
    cups_speed_per_hz: Speed = Field(1.00584, gt=0)
    """Wind speed for one pulse a second. The default is a Davis 6410's."""
    cups_debounce: Duration = Field(0.010, ge=0, le=0.05)
    """Pulses closer together are contact bounce."""
    vane_dead_band: Angle = Field(13.0, ge=0, le=45)
    """Gap in the vane's track."""
    vane_range: tuple[Fraction, Fraction] = (0.0, 1.0)
    """Share of the ADC's full scale that the vane gives at each end of its track."""
    paddlewheel_pulses: Number = Field(20_000.0, gt=0)
    """Pulses per nautical mile. The default is an Airmar's."""
    imu_address: Literal[0x68, 0x69] = 0x68
    """I2C address of the MPU-6050: 0x68 or 0x69."""


class Pins(Section):
    """GPIO numbers. One left out takes the chip's default."""

    chip: Literal["rp2040", "esp32", "esp32c3"] = "rp2040"
    """The board's processor."""
    stop: Gpio | None = None
    """Stop switch, normally closed."""
    arm: Gpio | None = None
    """Arm switch."""
    shunt: Gpio | None = None
    """A proa's shunt switch."""
    drive_pwm: Gpio | None = None
    """PWM to the H-bridge, or pulses to the ESC."""
    drive_direction: Gpio | None = None
    """The H-bridge's direction input."""
    drive_enable: Gpio | None = None
    """The H-bridge's enable input."""
    vesc_tx: Gpio | None = None
    """To the VESC's RX."""
    vesc_rx: Gpio | None = None
    """From the VESC's TX."""
    nmea_tx: Gpio | None = None
    """NMEA out."""
    nmea_rx: Gpio | None = None
    """NMEA in."""
    tachometer: Gpio | None = None
    """Tachometer pulses."""
    tachometer_direction: Gpio | None = None
    """Second channel of a quadrature tachometer."""
    cups: Gpio | None = None
    """Anemometer pulses."""
    vane: Gpio | None = None
    """Wind vane, on an ADC."""
    paddlewheel: Gpio | None = None
    """Paddlewheel pulses."""
    imu_sda: Gpio | None = None
    """I2C data."""
    imu_scl: Gpio | None = None
    """I2C clock."""
    led: Gpio | None = None
    """Status lamp."""
    buzzer: Gpio | None = None
    """Warning buzzer."""


class Environment(Section):
    air_density: Density = Field(1.225, ge=0.7, le=1.5)
    """Lower on a mountain lake."""
    water_density: Density = Field(1025.0, ge=950, le=1300)
    """1000 kg/m3 for fresh water."""


class Boat(Section):
    format: Literal[1] = 1
    """Version of this file's format."""
    name: str = Field("boat", min_length=1, max_length=60)
    """Left out: the file's name."""
    hull: Hull
    rotor: Rotor
    drive: Drive
    limits: Limits
    control: Control = Control()
    foils: Foils | None = None
    ballast: Ballast = Ballast()
    sensors: Sensors = Sensors()
    pins: Pins = Pins()
    environment: Environment = Environment()
