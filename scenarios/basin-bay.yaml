description: >-
  Swell turns towards the shore wherever it feels the bed. It gathers on the headlands, and spreads thinly over the bay.
# Expected: waves 109 m long at entry, in 15 m of water. By Snell's law the rays converge on the headlands and
# diverge in the bay, so at equal depth the waves are higher off a headland.
kind: basin
basin: {x: [0, 1100 m], y: [-450 m, 450 m]}
water: {depth: [[0, 15 m], [150 m, 15 m], [1100 m, -1.5 m]]}
structures:
  - {type: shoal, x: 1000 m, y: 280 m, radius: [700 m, 230 m], depth: -4 m}
  - {type: shoal, x: 1000 m, y: -280 m, radius: [700 m, 230 m], depth: -4 m}
waves: {period: 10 s, height: 1 m}
time: steady
gauges:
  - {name: offshore, x: 100 m, y: 0}
  - {name: headland, x: 560 m, y: 280 m}
  - {name: bay, x: 830 m, y: 0}
output: {precision: single}
animation:
  title: Refraction in a bay
  caption: Watch the crests wrap round the headlands. The rays gather there, and fan out in the bay.
  layers: {rays: true}
