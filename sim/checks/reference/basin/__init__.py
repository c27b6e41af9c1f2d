"""Independent solutions for a basin. Positions are complex numbers, x + iy, and time is exp(−iωt)."""
