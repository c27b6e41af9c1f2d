description: >-
  A JONSWAP sea, with the statistics that each gauge gets beside the targets.
# Expected: Hm0 = 2 m at every gauge, H1/3 a few percent lower, and the highest wave about 1.5 times that.
kind: group
water: {depth: 40 m}
waves: {type: spectrum, shape: jonswap, significant_height: 2 m, peak_period: 9 s, gamma: 3.3, seed: 1}
time: {duration: 20 min, step: 0.25 s}
grid: {start: 0, stop: 500 m}
animation:
  title: A random sea
  caption: Watch the high waves come in groups. No two waves are alike, but their statistics hold.
  layers: {envelope: false, crest: false, front: false}
