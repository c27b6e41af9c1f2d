"""Tasks that start from results or measurements, with one module or package for each command."""
