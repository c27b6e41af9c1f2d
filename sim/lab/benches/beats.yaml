kind: group
name: Beats
description: Two waves add up to groups, which travel at Δω/Δk. Bring the periods together, and the groups grow longer.
water: {depth: deep}
waves:
  type: components
  components: [{period: 6 s, height: 0.4 m}, {period: 6.6 s, height: 0.4 m}]
time: {duration: 200 s}
grid: {start: 0 m, stop: 900 m}
gauges: [{name: A, x: 300 m}, {name: B, x: 600 m}]
