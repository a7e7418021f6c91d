"""One thin port for each processor that the firmware runs on."""
