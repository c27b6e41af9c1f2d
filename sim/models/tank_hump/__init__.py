"""A hump that is released in a tank, over a flat or a shaped bed."""
