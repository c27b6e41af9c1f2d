"""The spectral sea of a cyclone.

A spectral wave model generates the sea on a grid that moves with the eye. The grid is used inside a circle around the
eye, which is called the ring. Waves that leave the ring travel on along great circles. See docs/theory/cyclones.md.
"""
