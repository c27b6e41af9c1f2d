name: Lens
description: Crests slow down over a shoal and bend towards a focus. Shorten the period, and they hardly feel the bed.
kind: basin
basin: {x: [0, 20 m], y: [-7.5 m, 7.5 m]}
water: {depth: 0.25 m}
structures:
  - {type: shoal, x: 6 m, y: 0, radius: [3 m, 4.5 m], depth: 0.07 m}
waves: {period: 0.85 s, height: 5 mm}
time: steady
gauges: [{name: A, x: 12 m, y: 0}, {name: B, x: 12 m, y: -4.5 m}]
