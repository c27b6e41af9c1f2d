"""Sums of wave components at many times and places, and the stepper that evaluates them block by block."""
