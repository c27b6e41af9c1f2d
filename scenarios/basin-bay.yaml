description: >-
  Swell turns towards the shore wherever it feels the bed. It gathers on the headlands, and spreads thinly over the bay.
# Expected: waves 135 m long at entry. In 5 m of water, shoaling alone would make them 1.23 times as high. Refraction
# makes them higher than that off a headland, and lower in the bay.
kind: basin
basin: {x: [0, 1200 m], y: [-700 m, 700 m]}
water: {depth: 15 m}
structures:
  - {type: shoal, x: 1300 m, y: 480 m, radius: [1150 m, 620 m], depth: -10 m}
  - {type: shoal, x: 1300 m, y: -480 m, radius: [1150 m, 620 m], depth: -10 m}
waves: {period: 12 s, height: 1 m}
time: steady
grid: {points: 241, y: {points: 281}}
gauges:
  - {name: offshore, x: 100 m, y: 0}
  - {name: headland, x: 409 m, y: 480 m}
  - {name: bay, x: 819 m, y: 0}
output: {precision: single}
animation:
  title: Refraction in a bay
  caption: Watch the crests wrap round the headlands. The rays gather there, and fan out in the bay.
  layers: {rays: true}
