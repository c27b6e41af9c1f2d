"""The geometry of swell on a sphere."""
