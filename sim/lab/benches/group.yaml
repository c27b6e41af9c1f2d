kind: group
name: Group
description: Crests appear at the back of a group and vanish at its front. Make the water shallow, or add an opposing current.
water: {depth: deep}
waves: {type: packet, period: 6 s, height: 0.6 m, length: 220 m, x: 280 m}
time: {duration: 160 s}
grid: {start: 0 m, stop: 1400 m}
gauges: [{name: A, x: 550 m}, {name: B, x: 950 m}]
