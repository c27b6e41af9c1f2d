name: Two dippers
description: The water is calm where one path is half a wavelength longer than the other. Drag the dippers apart.
kind: basin
basin: {x: [0, 40 cm], y: [-15 cm, 15 cm]}
water: {depth: 10 mm, density: 1000, surface_tension: water}
dippers: [{x: 10 cm, y: -3 cm}, {x: 10 cm, y: 3 cm}]
waves: {period: 86 ms, height: 0.2 mm}
time: steady
gauges: [{name: A, x: 28 cm, y: 0}, {name: B, x: 28 cm, y: -3.1 cm}]
