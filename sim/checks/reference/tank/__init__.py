"""Independent solutions for a tank."""
