description: >-
  A long, low wave makes a narrow harbour resonate like an organ pipe. A sweep of waves.period draws its resonance curve.
# Expected: resonance at kl = 1.3235, where the harbour's length l is a little under a quarter of a wavelength. The height
# at its head is then 8.01 times the height on an unbroken coast, or 16.0 times the incident height.
kind: basin
basin: {x: [-0.6 m, 0.4 m], y: [-0.4 m, 0.4 m]}
water: {depth: 0.2572 m}
structures:
  - type: polygon
    points:
      [[0, -0.4], [0.4, -0.4], [0.4, 0.4], [0, 0.4], [0, 0.0302], [0.3111, 0.0302], [0.3111, -0.0302], [0, -0.0302]]
waves: {period: 1.0885 s, height: 1 mm}
time: steady
grid: {points: 201, y: {points: 161}}
gauges:
  - {name: sea, x: -0.5 m, y: 0}
  - {name: mouth, x: 0, y: 0}
  - {name: head, x: 0.3111 m, y: 0}
output: {precision: single}
animation:
  title: Resonance in a harbour
  caption: Watch the whole harbour rise and fall. At its head the waves are 16 times as high as those that arrive.
