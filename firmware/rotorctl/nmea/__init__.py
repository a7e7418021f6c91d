"""NMEA 0183: the framing that the link shares, instruments in, and a plotter out."""
