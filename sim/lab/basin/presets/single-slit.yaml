name: Single slit
description: Waves spread out behind a gap. Make the gap narrower, and they spread more widely.
kind: basin
basin: {x: [0, 40 cm], y: [-15 cm, 15 cm]}
water: {depth: 10 mm, density: 1000, surface_tension: water}
structures:
  - {type: wall, points: [[8 cm, -15 cm], [8 cm, -3 cm]]}
  - {type: wall, points: [[8 cm, 3 cm], [8 cm, 15 cm]]}
waves: {period: 86 ms, height: 0.2 mm}
time: steady
gauges: [{name: A, x: 28 cm, y: 0}, {name: B, x: 28 cm, y: -7 cm}]
