kind: group
name: Orbits
description: The wave travels, but the water moves in closed orbits. Raise the bed, and the circles flatten into ellipses.
water: {depth: 24 m}
waves: {type: regular, period: 6 s, height: 1 m}
time: {duration: 60 s}
grid: {start: 0 m, stop: 120 m}
gauges: [{name: A, x: 30 m}, {name: B, x: 72 m}]
particles: {columns: [20, 40, 60, 80, 100], depths: [0, 6, 12, 18, 24]}
animation: {view: under}
