"""The sea that the spectral wave model grows under a track, a steady wind or a wind file.

For a track or a steady wind, the grid moves with the storm's centre, or eye. It is used inside a circle that is called
the ring, and waves that leave the ring travel on along great circles. A wind file has its own, fixed grid. See
docs/theory/cyclones.md.
"""
