"""Films and stills: their timing, painting and encoding."""
