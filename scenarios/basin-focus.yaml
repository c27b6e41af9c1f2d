description: >-
  A paddle of many segments sends curved crests, short waves first, so that all of them meet at one point.
# Expected: one crest 0.03 m high, at x = 5 m, y = 0 and t = 14 s.
kind: basin
basin: {x: [0, 9 m], y: [-4 m, 4 m], sides: {west: paddle}}
water: {depth: 0.6 m}
wavemaker: {type: piston, segment_width: 0.25 m}
waves: {type: focused, peak_period: 1.3 s, crest: 3 cm, spread: 35, focus_x: 5 m, focus_y: 0, focus_time: 14 s}
time: {duration: 19 s}
gauges:
  - {name: before, x: 2 m, y: 0}
  - {name: focus, x: 5 m, y: 0}
  - {name: beside, x: 5 m, y: 2.5 m}
output: {precision: single}
animation:
  title: Focusing on a point
  caption: Watch the curved crests close in from the paddle, meet in one peak, and spread out again.
  start: 6 s
