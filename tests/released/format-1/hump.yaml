kind: tank
water:
  depth: [[60 km, 4000 m], [120 km, 1000 m]]
tank: {length: 160 km}
waves: {type: hump, height: 1 m, width: 40 km}
time: {duration: 15 min, step: 15 s}
grid: {points: 33}
gauges: [{name: shelf, x: 130 km}]
output: {precision: single}
