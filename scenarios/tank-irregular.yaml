description: >-
  A flap makes a JONSWAP sea. Each gauge reports what it got beside the target.
# Expected: Hm0 = 0.06 m within 2% at every gauge, over the last whole repeat of the sea.
kind: tank
water: {depth: 1 m}
tank: {length: 20 m}
wavemaker: {type: flap, max_stroke: 0.4 m, max_velocity: 0.8 m/s}
waves: {type: spectrum, shape: jonswap, significant_height: 6 cm, peak_period: 1.6 s, seed: 1, repeat: 160 s}
gauges:
  - {name: near, x: 5 m}
  - {name: model, x: 10 m}
  - {name: far, x: 15 m}
animation:
  title: A random sea in a tank
  caption: Watch the long waves reach the gauges first, before the whole sea is there.
  layers: {envelope: false, crest: false, front: false}
