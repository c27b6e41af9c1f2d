name: Beach
description: Swell shortens and turns towards the shore, by Snell's law. Drag a gauge into shallower water.
kind: basin
basin: {x: [0, 800 m], y: [-300 m, 300 m]}
water: {depth: [[0, 12 m], [200 m, 12 m], [450 m, 3 m], [740 m, 0], [800 m, -1 m]]}
waves: {period: 7 s, height: 0.5 m, direction: 225}
time: steady
gauges: [{name: A, x: 100 m, y: 0}, {name: B, x: 520 m, y: 0}]
