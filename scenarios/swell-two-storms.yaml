description: >-
  Two storms, one near and one far, leave two ridges at one buoy. The far one's is the flatter.
# Then try:
#   wavefield locate outputs/swell-two-storms
# Expected: ridges that rise by 0.0242 and 0.0110 Hz a day, from storms 2788 and 6156 km away.
kind: swell
storms:
  - name: near
    latitude: 45N
    longitude: 154W
    radius: 150 km
    start: 2026-01-10 00:00
    duration: 9 h
    waves: {type: spectrum, significant_height: 7 m, peak_period: 13 s, direction: 275, seed: 1}
  - name: far
    latitude: 40N
    longitude: 165E
    radius: 300 km
    start: 2026-01-11 00:00
    duration: 18 h
    wind: {speed: 33 m/s, fetch: 900 km, direction: 245}
    sea: disc
sites:
  - {name: Monterey, latitude: 36.75N, longitude: 122.42W, depth: 40 m}
periods: [17 s, 14 s]
time: {duration: 11 d}
animation:
  title: Two storms at one buoy
  caption: Watch each storm draw a ridge in the buoy's spectrum. The far storm's is the flatter.
