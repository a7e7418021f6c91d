"""Finds the best interpreter for the firmware on this computer."""

import os
import shutil
import subprocess
import sys
from dataclasses import dataclass
from functools import cache
from importlib.util import find_spec
from pathlib import Path

import rotorctl

FIRMWARE_DIR = Path(rotorctl.__file__).parent.parent
# A native emitter is needed too: without one the firmware's viper functions do not compile.
_PROBE = """
import sys, micropython, socket, select
@micropython.viper
def nothing() -> int:
    return 0
print("%d.%d" % sys.implementation.version[:2])
"""


@dataclass(frozen=True)
class Interpreter:
    name: str
    command: tuple[str, ...]

    @property
    def is_micropython(self) -> bool:
        return self.name.startswith("MicroPython")

    def command_for(
        self, code: str, firmware_dir: Path = FIRMWARE_DIR, heap_kb: int | None = None
    ) -> list[str]:
        """Runs `code` with `rotorctl` importable from `firmware_dir`."""
        heap = ["-X", f"heapsize={heap_kb}K"] if heap_kb and self.is_micropython else []
        setup = f"import sys; sys.path.insert(0, {str(firmware_dir)!r})"
        return [*self.command, *heap, "-c", f"{setup}\n{code}"]


CPYTHON = Interpreter("CPython (no MicroPython found)", (sys.executable, "-B"))


@cache
def find_interpreter() -> Interpreter:
    """The packaged MicroPython, else one from PATH, else CPython."""
    candidates: list[tuple[str, ...]] = []
    if find_spec("micropython_unix"):
        candidates.append((sys.executable, "-m", "micropython_unix"))
    if on_path := shutil.which("micropython"):
        candidates.append((on_path,))
    for command in candidates:
        probe = subprocess.run(
            [*command, "-c", _PROBE], capture_output=True, stdin=subprocess.DEVNULL, check=False
        )
        if probe.returncode == 0:
            return Interpreter(f"MicroPython {os.fsdecode(probe.stdout).strip()} (Unix)", command)
    return CPYTHON
