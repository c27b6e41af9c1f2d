kind: swell
name: Swell
description: A storm sends out long and short waves together. The long waves reach the shore first, and their lead grows with distance.
water: {depth: deep}
storms:
  - name: storm
    duration: 6 h
    waves:
      type: components
      components: [{period: 14 s, height: 3 m}, {period: 9 s, height: 2 m}]
sites: [{name: shore, distance: 600 km}]
gauges: [{name: buoy, x: 380 km}]
