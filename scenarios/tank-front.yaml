description: >-
  A wave front crosses a deep tank at half the speed of its crests.
# Expected: crests at 4.677 m/s and the front at 2.364 m/s. It reaches the far end after 22.65 s,
# where travel at the phase speed would take 10.69 s.
kind: tank
water: {depth: 8 m}
tank: {length: 50 m, reflection: 0}
wavemaker: {type: piston, ramp: 3 s}
waves: {type: regular, period: 3 s, height: 0.2 m}
time: {duration: 60 s, step: 0.05 s}
grid: {start: 0, stop: 50 m, points: 501}
gauges:
  - {name: near, x: 10 m}
  - {name: middle, x: 25 m}
  - {name: far end, x: 50 m}
animation:
  title: Energy is slower than the crests
  caption: Watch the green crest run up to the red front, and die there.
