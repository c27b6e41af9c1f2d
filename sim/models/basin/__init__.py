"""The model of a wave basin."""
