"""Measurements on the time series of one place."""
