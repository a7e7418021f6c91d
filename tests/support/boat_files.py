"""A small boat file to vary."""

import tomlkit

SMALLEST = """\
[hull]
length = "6 m"
mass = "400 kg"

[rotor]
diameter = "0.6 m"
height = "3 m"

[drive]
kind = "pwm"
voltage = "48 V"
motor_kv = 40
motor_current = "60 A"

[limits]
rpm = 1400
power = "2.5 kW"
"""


def write_boat(folder, text=SMALLEST, **sections):
    """Each keyword is a section with keys to set. A key set to None is removed."""
    if sections:
        data = tomlkit.parse(text).unwrap()
        for name, keys in sections.items():
            merged = data.get(name, {}) | keys
            data[name] = {key: value for key, value in merged.items() if value is not None}
        text = tomlkit.dumps(data)
    path = folder / "boat.toml"
    path.write_text(text, encoding="utf-8")
    return path
