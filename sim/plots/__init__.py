"""Figures, films and HTML pages, drawn from a result or from its model."""
