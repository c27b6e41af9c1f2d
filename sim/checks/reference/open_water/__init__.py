"""Independent solutions for open water."""
