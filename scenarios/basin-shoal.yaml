description: >-
  A shoal is a lens. The crests slow down over it and bend inwards, and the waves are highest behind it, where the rays
  cross.
# Expected: waves 1.75 m long in 0.45 m of water, which shorten to 1.22 m over the top, in 0.15 m. By Snell's law the
# rays near the centre line cross it at x = 8.05 m, and the outer rays cross it further on.
kind: basin
basin: {x: [0, 18 m], y: [-6 m, 6 m]}
water: {depth: 0.45 m}
structures:
  - {type: shoal, x: 5 m, y: 0, radius: [3 m, 4 m], depth: 0.15 m}
waves: {period: 1.1 s, height: 1 cm}
time: steady
grid: {points: 241, y: {points: 161}}
gauges:
  - {name: before, x: 1 m, y: 0}
  - {name: focus, x: 10 m, y: 0}
  - {name: beside, x: 10 m, y: -1.6 m}
output: {precision: single}
animation:
  title: A shoal focuses waves
  caption: Watch the crests lag over the shoal. The rays cross behind it, and there the waves are highest.
  layers: {rays: true}
