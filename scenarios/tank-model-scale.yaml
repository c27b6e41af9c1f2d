description: >-
  A storm sea is given at full scale, and made at 1:40 by a flap that absorbs the reflection of a poor beach.
# Then try:
#   wavefield envelope tank-model-scale --out envelope.png
#   wavefield export outputs/tank-model-scale paddle --signal actuator --gain "40 mm/V" --demand
# Expected: Hm0 = 3 m and Tp = 11 s become 0.075 m and 1.739 s, and the repeat of 10 min becomes 94.87 s.
kind: tank
water: {depth: 1.2 m}
tank: {length: 18 m, reflection: 0.15}
wavemaker:
  type: flap
  actuator_height: 1.6 m
  absorption: 0.9
  stop: 150 s
  max_stroke: 0.5 m
  max_velocity: 0.6 m/s
  max_acceleration: 3 m/s^2
waves: {type: spectrum, scale: 40, significant_height: 3 m, peak_period: 11 s, repeat: 10 min, seed: 1}
gauges:
  - {name: near, x: 5 m}
  - {name: model, x: 9 m}
animation:
  title: A storm sea at model scale
  caption: Watch the flap make the sea, while it absorbs what the beach sends back.
  layers: {envelope: false, crest: false, front: false}
