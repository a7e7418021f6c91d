"""The boat's settings, as the host worked them out. SI, except angles (degrees) and RPM."""


class Settings:
    """Every name below is a key of the table image. None means "not fitted" or "not set"."""

    name: str  # printable ASCII, safe in a link field

    # Rotor. Forces are `force_factor` · V² · coefficient; air torque is
    # `torque_factor` · RPM² · k_q / α.
    rpm_per_alpha_wind: float  # 60 / πD
    force_factor: float  # ½ρA
    torque_factor: float  # πρHD⁴ / 3600
    windage_cd: float  # hull and deck, on the rotor's area
    alpha_max: float  # where the data ends
    inertia: float
    bearing_torque: float

    # Drive. Effort, from -1 to 1, is torque / `full_effort_torque` + RPM · `effort_per_rpm`.
    drive: str  # vesc, pwm or esc
    drive_invert: bool
    max_torque: float  # at the rotor
    full_effort_torque: float  # VESC: `max_torque`. Others: the torque at stall and full duty
    effort_per_rpm: float  # VESC: 0. Others: the duty that matches the back EMF
    efficiency: float
    motor_current: float  # VESC: amperes at full effort
    erpm_per_rpm: float
    pwm_hz: int
    esc_stop_micros: int
    esc_span_micros: int
    esc_dead_micros: int

    # Limits
    max_rpm: float
    max_rpm_per_s: float
    max_power: float  # from the battery
    max_regeneration: float
    max_side_force: float | None
    max_heel: float
    gust_margin: float
    forbidden_rpm: list[float] | None  # low and high
    min_volts: float
    max_volts: float
    max_celsius: float

    # Control
    mode: str
    alpha: float
    rpm: float
    calm: float
    no_go_angle: float
    wind_filter_s: float

    # Statics
    weight: float  # newtons
    centre_height: float
    righting_moment: float  # of the hulls alone
    pitchpole_moment: float  # W·L/2
    heel_stiffness: float  # N·m per degree
    pitch_stiffness: float
    heel_capacity: float
    heel_arm: float
    trim_capacity: float
    trim_arm: float

    # Foils. With the layout "none" the numbers are 0.
    foil_layout: str  # none, leeward, pair or proa
    foil_force_factor: float  # ½ρS of all the foils on one side
    foil_offset: float
    foil_base: float  # 0 with one foil a side
    foil_stall_lift: float
    dihedral: float
    dihedral_min: float
    dihedral_max: float
    leeway: float
    windward_side: int  # proa: 1 starboard, -1 port

    # Sensors, as in the boat file
    wind_sources: list[str]
    speed_sources: list[str]
    attitude_sources: list[str]
    tachometer: str
    tachometer_pulses: int
    nmea_baud: int
    nmea_needs_checksum: bool
    nmea_output: bool
    stale_millis: int | None
    frozen_millis: int
    wind_angle_offset: float
    wind_speed_factor: float
    speed_factor: float
    heel_offset: float
    pitch_offset: float
    heel_sign: int
    pitch_sign: int
    cups_speed_per_hz: float
    cups_debounce_micros: int
    vane_dead_band: float
    vane_range: list[float]
    paddlewheel_speed_per_hz: float
    imu_address: int

    chip: str
    pins: dict[str, int]  # only those in use, by their names in the boat file

    def __init__(self, values: dict[str, object]) -> None:
        for name, value in values.items():
            setattr(self, name, value)
