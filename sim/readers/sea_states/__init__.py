"""Sea states and spectra, read from the files of wave buoys and wave models."""
