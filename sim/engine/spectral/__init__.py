"""A spectral wind-wave model: its bins, source terms and propagation. It is not a linear superposition."""
