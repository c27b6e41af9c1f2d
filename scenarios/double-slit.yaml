description: >-
  Young's experiment in a ripple tank. The waves from two slits add along some lines, and cancel along others.
# Expected: ripples 20 mm long at 11.6 Hz, which gravity alone would make 8.8 Hz. With slits 3 wavelengths apart, far from
# them the first calm line is at sin θ = 1/6, or 9.6°, and the first high line at sin θ = 1/3, or 19.5°.
kind: basin
basin: {x: [-4 cm, 26 cm], y: [-12 cm, 12 cm]}
water: {depth: 1 cm, density: 1000, surface_tension: water}
structures:
  - {type: wall, points: [[0, -12 cm], [0, -3.8 cm]]}
  - {type: wall, points: [[0, -2.2 cm], [0, 2.2 cm]]}
  - {type: wall, points: [[0, 3.8 cm], [0, 12 cm]]}
waves: {wavelength: 2 cm, height: 0.1 mm}
time: steady
grid: {points: 301, y: {points: 241}}
gauges:
  - {name: centre, x: 22 cm, y: 0}
  - {name: calm, x: 22 cm, y: 3.75 cm}
  - {name: first order, x: 22 cm, y: 7.85 cm}
output: {precision: single}
animation:
  title: The double slit
  caption: Watch the circles from the two slits cross. Where a crest always meets a trough, the water stays calm.
