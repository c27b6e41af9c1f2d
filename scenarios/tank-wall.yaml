description: >-
  Waves come back from a wall and build a standing wave.
# Expected: waves 0.0233 m high (H/S = 1.163). The front reaches the wall after 28.7 s, and the height there doubles.
kind: tank
water: {depth: 1 m}
tank: {length: 50 m, reflection: 1}
wavemaker: {type: piston, ramp: 4 s}
waves: {type: regular, period: 2 s, stroke: 0.02 m}
time: {duration: 70 s}
gauges:
  - {name: near, x: 5 m}
  - {name: node, x: 48.7 m}
  - {name: wall, x: 50 m}
animation:
  title: A wall makes a standing wave
  caption: "Watch the reflection come back from the wall: the height doubles, and nodes appear."
