"""Gauge and paddle records, from the files of labs and CFD codes."""

MODULES = (
    *("matlab", "tdms", "catman_binary", "labview", "catman", "hinsdale"),
    *("openfoam", "waves2foam", "dualsphysics", "reef3d", "swash", "funwave", "plain"),
)
