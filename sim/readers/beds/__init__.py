"""The bed of a basin, from a file."""
