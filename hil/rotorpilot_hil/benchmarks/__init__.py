"""How fast the firmware is, on the chip and on the water."""
