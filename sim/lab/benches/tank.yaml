kind: tank
name: Tank
description: A paddle starts in still water. Follow the green crest as it catches up with the front, and vanishes there.
water: {depth: 5 m}
tank: {length: 60 m, reflection: 0}
wavemaker: {type: piston}
waves: {type: regular, period: 2.5 s, height: 0.15 m}
time: {duration: 70 s}
gauges: [{name: A, x: 15 m}, {name: B, x: 45 m}]
