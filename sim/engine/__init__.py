"""The numerical methods: linear superposition of wave components, its corrections, and a spectral wind-wave model."""
