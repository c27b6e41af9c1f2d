name: Double slit
description: Waves from two slits add along some lines and cancel along others. Drag a slit, and watch the fringes move.
kind: basin
basin: {x: [0, 40 cm], y: [-15 cm, 15 cm]}
water: {depth: 10 mm, density: 1000, surface_tension: water}
structures:
  - {type: wall, points: [[8 cm, -15 cm], [8 cm, -4.8 cm]]}
  - {type: wall, points: [[8 cm, -3.2 cm], [8 cm, 3.2 cm]]}
  - {type: wall, points: [[8 cm, 4.8 cm], [8 cm, 15 cm]]}
waves: {period: 86 ms, height: 0.2 mm}
time: steady
gauges: [{name: A, x: 30 cm, y: 0}, {name: B, x: 30 cm, y: -2.8 cm}]
