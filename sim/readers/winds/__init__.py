"""Gridded 10 m winds, read from the GRIB and netCDF files of weather models."""
