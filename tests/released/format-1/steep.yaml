kind: tank
order: 3
water: {depth: 1 m}
tank: {length: 8 m}
wavemaker: {type: flap, correction: second-order, ramp: 3 s}
waves: {type: regular, period: 1 s, height: 5 cm}
time: {duration: 16 s, step: 0.1 s}
grid: {points: 21}
gauges: [{name: far, x: 6 m}]
particles: {positions: []}
output: {precision: single}
