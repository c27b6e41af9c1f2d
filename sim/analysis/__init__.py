"""Measurements on plain arrays, whether simulated or measured. Nothing here assumes a dispersion relation."""
