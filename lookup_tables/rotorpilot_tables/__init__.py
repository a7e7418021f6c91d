"""Measured data, boat descriptions, physics, and the builder of table images."""
