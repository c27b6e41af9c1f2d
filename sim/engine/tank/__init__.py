"""Linear waves in a tank: the wave-maker, propagation over the bed, and reflections."""
