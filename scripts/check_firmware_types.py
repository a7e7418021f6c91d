"""Checks all of firmware/ with strict mypy, once against each chip's MicroPython stubs.

The two sets of stubs clash with each other and with CPython's, so each is installed into a folder
of its own under .venv on first use.
"""

import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PORTS = ("rp2", "esp32")
STUBS_VERSION = "1.28.0.post4"

# Faults inside the stubs themselves are not ours to report.
CONFIG = """\
[mypy]
strict = True
no_site_packages = True
follow_imports = silent
follow_imports_for_stubs = True
custom_typeshed_dir = $MYPY_CONFIG_FILE_DIR
mypy_path = $MYPY_CONFIG_FILE_DIR
cache_dir = $MYPY_CONFIG_FILE_DIR/.mypy_cache
"""


def install_stubs(port: str) -> Path:
    folder = ROOT / ".venv" / "stubs" / f"{port}-{STUBS_VERSION}"
    if not folder.is_dir():
        partial = folder.with_name(f"{port}-partial")
        shutil.rmtree(partial, ignore_errors=True)
        requirement = f"micropython-{port}-stubs=={STUBS_VERSION}"
        pip = [sys.executable, "-m", "pip", "install", "--quiet", "--target", str(partial)]
        if subprocess.run([*pip, requirement], check=False).returncode:
            sys.exit(f"Could not install {requirement}. The first run needs the package index.")
        partial.rename(folder)
    return folder


def passes(port: str) -> bool:
    config = install_stubs(port) / "mypy.ini"
    config.write_text(CONFIG, encoding="utf-8")
    print(f"firmware against the {port} stubs:", flush=True)
    mypy = [sys.executable, "-m", "mypy", "--config-file", str(config), "firmware"]
    return subprocess.run(mypy, cwd=ROOT, check=False).returncode == 0


if __name__ == "__main__":
    results = [passes(port) for port in PORTS]
    sys.exit(0 if all(results) else 1)
