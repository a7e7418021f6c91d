"""Maps a boat file to the firmware's settings: every name in `rotorctl.settings.Settings`."""

import re
import unicodedata

from rotorpilot_tables.boat.schema import Boat
from rotorpilot_tables.model import BoatModel

_METRES_PER_NAUTICAL_MILE = 1852.0
_LONGEST_NAME = 32

Values = dict[str, object]


def firmware_settings(model: BoatModel) -> Values:
    boat = model.boat
    return {
        "name": link_safe_name(boat.name),
        **_rotor(model),
        **_drive(model),
        **_limits_and_control(model),
        **_statics(model),
        **_foils(model),
        **_sensors(boat),
        "chip": boat.pins.chip,
        "pins": boat.pins.model_dump(exclude={"chip"}, exclude_none=True),
    }


def link_safe_name(name: str) -> str:
    """Printable ASCII with none of the link's or NMEA's reserved characters."""
    unaccented = "".join(
        letter
        for letter in unicodedata.normalize("NFKD", name)
        if not unicodedata.combining(letter)
    )
    words = re.sub(r"[^ -}]|[$*,=!\\+^]", " ", unaccented).split()
    return " ".join(words)[:_LONGEST_NAME].strip() or "boat"


def _rotor(model: BoatModel) -> Values:
    return {
        "rpm_per_alpha_wind": model.rpm_per_alpha_wind,
        "force_factor": model.force_factor,
        "torque_factor": model.torque_factor,
        "windage_cd": model.windage_cd,
        "alpha_max": model.alpha_max,
        "inertia": model.inertia,
        "bearing_torque": model.boat.rotor.bearing_torque,
    }


def _drive(model: BoatModel) -> Values:
    drive = model.boat.drive
    sets_current = drive.kind == "vesc"
    return {
        "drive": drive.kind,
        "drive_invert": drive.invert,
        "max_torque": model.max_torque,
        "full_effort_torque": model.max_torque if sets_current else model.stall_torque,
        "effort_per_rpm": 0.0 if sets_current else 1.0 / model.no_load_rpm,
        "efficiency": drive.efficiency,
        "motor_current": drive.motor_current,
        "erpm_per_rpm": drive.gear_ratio * drive.pole_pairs,
        "pwm_hz": round(drive.pwm_frequency),
        "esc_stop_micros": round(drive.esc_stop_pulse * 1e6),
        "esc_span_micros": round(drive.esc_pulse_span * 1e6),
        "esc_dead_micros": round(drive.esc_dead_band * 1e6),
    }


def _limits_and_control(model: BoatModel) -> Values:
    limits, control, volts = model.boat.limits, model.boat.control, model.boat.drive.voltage
    return {
        "max_rpm": limits.rpm,
        "max_rpm_per_s": model.max_rpm_per_s,
        "max_power": limits.power,
        "max_regeneration": limits.regeneration,
        "max_side_force": limits.side_force,
        "max_heel": limits.heel,
        "gust_margin": limits.gust_margin,
        "forbidden_rpm": limits.forbidden_rpm,
        "min_volts": limits.min_voltage or 0.8 * volts,
        "max_volts": limits.max_voltage or 1.15 * volts,
        "max_celsius": limits.temperature,
        "mode": control.mode,
        "alpha": model.default_alpha,
        "rpm": control.rpm,
        "calm": control.calm,
        "no_go_angle": control.no_go_angle,
        "wind_filter_s": control.wind_filter,
    }


def _statics(model: BoatModel) -> Values:
    return {
        "weight": model.weight,
        "centre_height": model.centre_height,
        "righting_moment": model.righting_moment,
        "pitchpole_moment": model.pitchpole_moment,
        "heel_stiffness": model.heel_stiffness,
        "pitch_stiffness": model.pitch_stiffness,
        **model.boat.ballast.model_dump(),
    }


def _foils(model: BoatModel) -> Values:
    foils = model.boat.foils
    return {
        "foil_layout": foils.layout if foils else "none",
        "foil_force_factor": model.foil_force_factor,
        "foil_offset": foils.offset if foils else 0.0,
        "foil_base": (foils.base or 0.0) if foils else 0.0,
        "foil_stall_lift": foils.stall_lift if foils else 0.0,
        "dihedral": foils.dihedral if foils else 0.0,
        "dihedral_min": model.dihedral_range[0],
        "dihedral_max": model.dihedral_range[1],
        "leeway": foils.leeway if foils else 0.0,
        "windward_side": -1 if foils and foils.windward_side == "port" else 1,
    }


def _sensors(boat: Boat) -> Values:
    sensors = boat.sensors
    return {
        "wind_sources": sensors.wind,
        "speed_sources": sensors.speed,
        "attitude_sources": sensors.attitude,
        "tachometer": sensors.tachometer,
        "tachometer_pulses": sensors.tachometer_pulses,
        "nmea_baud": sensors.nmea_baud,
        "nmea_needs_checksum": sensors.nmea_needs_checksum,
        "nmea_output": sensors.nmea_output,
        "stale_millis": round(sensors.stale_after * 1e3) if sensors.stale_after else None,
        "frozen_millis": round(sensors.frozen_after * 1e3),
        "wind_angle_offset": sensors.wind_angle_offset,
        "wind_speed_factor": sensors.wind_speed_factor,
        "speed_factor": sensors.speed_factor,
        "heel_offset": sensors.heel_offset,
        "pitch_offset": sensors.pitch_offset,
        "heel_sign": -1 if sensors.heel_invert else 1,
        "pitch_sign": -1 if sensors.pitch_invert else 1,
        "cups_speed_per_hz": sensors.cups_speed_per_hz,
        "cups_debounce_micros": round(sensors.cups_debounce * 1e6),
        "vane_dead_band": sensors.vane_dead_band,
        "vane_range": sensors.vane_range,
        "paddlewheel_speed_per_hz": _METRES_PER_NAUTICAL_MILE / sensors.paddlewheel_pulses,
        "imu_address": sensors.imu_address,
    }
