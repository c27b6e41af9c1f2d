description: >-
  Waves bend round the tip of a breakwater, and spread into its shadow as circles.
# Expected: Sommerfeld's solution. Two wavelengths behind the tip, the height is 0.542 of the incident height on the
# edge of the shadow, 0.173 two wavelengths inside it, and 0.937 two wavelengths outside it.
kind: basin
basin: {x: [-200 m, 200 m], y: [-80 m, 240 m]}
water: {depth: 10 m}
structures:
  - {type: wall, points: [[0, 0], [200 m, 0]]}
waves: {wavelength: 50 m, height: 0.5 m, direction: 180}
time: {duration: 100 s}
grid: {points: 161, y: {points: 129}}
gauges:
  - {name: open, x: -100 m, y: 100 m}
  - {name: edge, x: 0, y: 100 m}
  - {name: shadow, x: 100 m, y: 100 m}
output: {precision: single}
animation:
  title: Diffraction at a breakwater
  caption: Watch the front and the crests curl round the tip, while the reflected waves stand in front of the wall.
