"""Measurements on a time series at one position."""
