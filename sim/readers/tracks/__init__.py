"""Storm tracks, read from the files of forecast centres and from plain tables."""
