description: >-
  Seen from above, two components that cross make a pattern of short crests, which slides along between their directions.
# Expected: each component's crests move at 6.245 m/s. The pattern moves at c / cos 30° = 7.21 m/s.
kind: group
water: {depth: deep}
waves:
  type: components
  components:
    - {period: 4 s, height: 0.35 m, direction: 240}
    - {period: 4 s, height: 0.35 m, direction: 300}
grid: {y: auto}
gauges: [{name: where they add, x: 120 m, y: 50 m}, {name: where they cancel, x: 120 m, y: 62.45 m}]
output: {precision: single}
animation:
  title: Two components cross
  caption: Watch the short crests slide along between the two directions, faster than either component.
