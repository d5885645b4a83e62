"""Physical constants, in SI units."""

LIGHT_SPEED = 299_792_458.0
EARTH_RADIUS = 6370e3
