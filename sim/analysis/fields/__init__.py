"""Measurements on a surface that is sampled in time and space."""
