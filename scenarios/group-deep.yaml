description: >-
  Two deep-water components, 5% apart in length, beat into groups that move at half their speed (in feet).
# Expected: an envelope 21,524 ft long (two groups, 41 waves) that moves at 25.94 ft/s, beside cg = 25.62 ft/s.
kind: group
units: us
water: {depth: deep, gravity: 32.2}
waves:
  type: components
  components:
    - {period: 10, height: 2}
    - {wavelength: 538.103, height: 2}   # 1.05 times the first component's 512.479 ft
animation:
  title: Groups in deep water
  caption: Watch the green crest outrun its group. Below, the two components drift in and out of step.
