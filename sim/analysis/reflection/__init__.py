"""Separation of incident and reflected waves at an array of gauges."""
