"""Particle paths through a velocity field."""
