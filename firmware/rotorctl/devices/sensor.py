"""What every sensor wired to the board offers."""

from rotorctl.rig import WiredInputs


class Sensor:
    def sample(self, now: int, inputs: WiredInputs) -> None:
        """Ten times a second. A sensor with nothing to report lets its sources go stale."""
        raise NotImplementedError
