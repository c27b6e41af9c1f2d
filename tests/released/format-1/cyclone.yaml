kind: swell
storms: [{name: hurricane, track: cyclone.csv, sea: spectral}]
sites: [{name: buoy, latitude: 27N, longitude: 65W}]
time: {duration: 30 h, step: 3 h}
ocean: {records: false, map: {spacing: 3}}
output: {precision: single}
