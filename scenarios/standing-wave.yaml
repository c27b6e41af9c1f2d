description: >-
  Two equal components that meet make a wave that stands, with fixed nodes.
# Expected: a height of 1 m at the antinodes, and nodes every 20 m, where the water only moves sideways.
kind: group
water: {depth: 15 m}
waves:
  type: components
  components:
    - {wavelength: 40 m, height: 0.5 m, direction: 270}
    - {wavelength: 40 m, height: 0.5 m, direction: 90}
grid: {start: 0, stop: 80 m}
gauges: [{name: antinode, x: 40 m}, {name: node, x: 50 m}]
particles: {columns: [10, 20, 30, 40, 50, 60, 70], depths: [0, 5, 10]}
animation:
  title: A standing wave
  caption: Watch the water rise and fall at the antinodes, and only move sideways at the nodes.
  view: under
