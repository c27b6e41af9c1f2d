kind: group
water: {depth: 5 cm, surface_tension: water}
waves: {type: packet, wavelength: 1 cm, height: 0.1 mm, length: 2 cm}
time: {duration: 0.12 s, step: 4 ms}
grid: {start: -5 cm, stop: 8 cm, points: 79}
gauges: [{x: 2 cm}]
particles: {positions: []}
output: {precision: single}
