"""The figures of the commands other than ``run``."""
