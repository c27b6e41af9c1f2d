description: >-
  A poor beach sends back 30% of each wave. Three gauges close together tell the two directions apart.
# Then try:
#   wavefield reflect outputs/tank-reflection
# Expected: waves 0.04 m high until the reflection, whose front is due at 8 m after 31.8 s; then a reflection of 0.30.
kind: tank
water: {depth: 0.7 m}
tank: {length: 26 m, reflection: 0.3, width: 0.6 m}
wavemaker: {type: piston, ramp: 4.8 s}
waves: {type: regular, period: 1.6 s, height: 4 cm}
time: {duration: 120 s}
gauges:
  - {name: first, x: 8 m}
  - {name: second, x: 8.35 m}
  - {name: third, x: 8.85 m}
animation:
  title: The reflection from a poor beach
  caption: Watch the envelope ripple as the reflection travels back towards the paddle.
