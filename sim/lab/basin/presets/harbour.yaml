name: Harbour
description: Breakwaters shelter a harbour. Move their heads or lower the reflection, to calm the water at the berth.
kind: basin
basin: {x: [0, 1000 m], y: [-375 m, 375 m]}
water: {depth: 10 m}
structures:
  - type: polygon
    points: [[900, -375], [1000, -375], [1000, 375], [900, 375], [900, 30], [760, 30], [760, -10], [900, -10]]
    reflection: 0.5
  - {type: wall, points: [[900, -280], [560, -280], [440, -70]], reflection: 0.5}
  - {type: wall, points: [[900, 280], [560, 280], [440, 70]], reflection: 0.5}
waves: {period: 6.5 s, height: 1 m, direction: 260}
time: steady
gauges: [{name: entrance, x: 440 m, y: 0}, {name: berth, x: 820 m, y: -130 m}]
