description: >-
  A long, low wave rings a narrow harbour like an organ pipe. Sweep waves.period to draw its resonance curve.
# Expected: Lee's harbour at 1000 times its size. It resonates at kl = 1.3235, a little under a quarter of a wavelength,
# and the height at its head is 8.0 times that on the open coast, or 16.0 times the incident height.
kind: basin
basin: {x: [-600 m, 400 m], y: [-350 m, 350 m]}
water: {depth: 15 m}
structures:
  - type: polygon
    points: [[0, -350], [400, -350], [400, 350], [0, 350], [0, 30.2], [311.1, 30.2], [311.1, -30.2], [0, -30.2]]
waves: {wavelength: 1476.9 m, height: 5 cm}
time: steady
grid: {points: 201, y: {points: 141}}
gauges:
  - {name: coast, x: -10 m, y: 280 m}
  - {name: mouth, x: 0, y: 0}
  - {name: head, x: 311.1 m, y: 0}
output: {precision: single}
animation:
  title: Resonance in a harbour
  caption: Watch the head of the harbour rise and fall 16 times as far as the incident wave, which can barely be seen.
