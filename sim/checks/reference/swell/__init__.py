"""Independent solutions for swell, on a line and on the globe."""
