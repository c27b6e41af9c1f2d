"""One sea in each format: Hs = 2 m and Tp = 10 s from 240°, laid out as each format's own writer does.

Its bins are 0.05 Hz wide and hold 1, 3 and 1 m²/Hz, so m0 = 0.25 m².
"""

import json
import math
from datetime import UTC, datetime

import netCDF4
import numpy as np

NOON = datetime(2020, 3, 1, 12, tzinfo=UTC).timestamp()
FREQUENCY, DENSITY = np.array([0.05, 0.1, 0.15]), np.array([1.0, 3.0, 1.0])
BEARINGS = np.arange(0, 360, 60)


def per_degree(bearings):
    """Shaped (frequency, bearing): half of the energy from 240°, and a quarter from each side of it."""
    share = {180: 0.25, 240: 0.5, 300: 0.25}
    return np.outer(DENSITY, [share.get(round(bearing) % 360, 0) / 60 for bearing in bearings])


def printed(rows, layout="{:12.5E}"):
    return "".join("".join(layout.format(value) for value in row) + "\n" for row in rows)


def ww3(points=(("51001", 24.45, -162.0),)):
    """Directions of travel in radians, with the frequency varying fastest. Point n is n times as high."""
    towards = (60 - BEARINGS) % 360
    text = f"'WAVEWATCH III SPECTRA'      3     6{len(points):6} 'spectral resolution for points'\n"
    text += printed([FREQUENCY, np.radians(towards)], "{:11.2E}")
    for hour in (12, 13):
        text += f"20200301 {hour}0000\n"
        for number, (name, latitude, longitude) in enumerate(points, 1):
            text += f"'{name:10}'{latitude:7.2f}{longitude:7.2f}    4000.0   1.45 225.6   0.18  94.1\n"
            text += printed(number**2 * per_degree(towards + 180).T * 180 / math.pi)
    return text


def swan(convention="NDIR", *, directional=True, energy=False, dated=True, empty=()):
    """``empty`` adds locations that hold only a keyword."""
    angles = BEARINGS if convention == "NDIR" else BEARINGS + 30
    size = 1025 * 9.81 if energy else 1
    text = "SWAN   1    Swan standard spectral file, version\n$   Data produced by SWAN\n"
    text += "TIME    time-dependent data\n     1    time coding option\n" * dated
    text += f"LONLAT    locations in spherical coordinates\n{1 + len(empty)}    number of locations\n"
    text += printed([(4 + number, 53) for number in range(1 + len(empty))], "{:12.6f}")
    text += "AFREQ    absolute frequencies in Hz\n4    number of frequencies\n" + printed(np.c_[[*FREQUENCY, 0.2]])
    quantity = "EnDens\nJ/m2/Hz{}\n-0.9900E+02\n" if energy else "VaDens\nm2/Hz{}\n-0.9900E+02\n"
    if directional:
        text += f"{convention}\n6\n{printed(np.c_[angles])}QUANT\n1\n{quantity.format('/degr')}"
        table = np.r_[per_degree(angles if convention == "NDIR" else 270 - angles), np.zeros((1, 6))]
        block = f"FACTOR\n{size / 2400:.8E}\n" + printed(table * 2400, "{:5.0f}")
    else:
        text += f"QUANT\n3\n{quantity.format('')}{convention}\ndegr\n-999\nDSPRDEGR\ndegr\n-9\n"
        # Waves from 240° travel towards 30° anticlockwise from east.
        rows = [(size * each, 240 if convention == "NDIR" else 30, 20) for each in DENSITY]
        block = "LOCATION     1\n" + printed([*rows, (-99, -999, -9)], "{:14.5E}")
    block += "".join(f"{word}\n" for word in empty)
    return text + ("".join(f"20200301.{hour}0000    date and time\n{block}" for hour in (12, 13)) if dated else block)


def triaxys(kind, hour=12):
    text = f"TRIAXYS BUOY DATA REPORT - TAS00001 - 4830.0000S16615.0000W\nVERSION = WV\nTYPE\t= {kind}\n"
    text += f"DATE    = 2020 Mar 01 {hour}:00(UTC)\nNUMBER OF FREQUENCIES    =   4\n"
    text += "INITIAL FREQUENCY (Hz)    =   0.000\nFREQUENCY SPACING (Hz)    =   0.050\n"
    if kind == "DIRECTIONAL SPECTRUM":
        text += "NUMBER OF DIRECTIONS    =   7\nDIRECTION SPACING (DEG)    =   60\nCOLUMNS = 0.00 TO 360.00 DEG\n"
        return text + printed(np.r_[np.zeros((1, 7)), per_degree([*BEARINGS, 360])])
    text += "COLUMN 1 = FREQUENCY (Hz)\nCOLUMN 2 = SPECTRAL DENSITY (M^2/Hz)\n"
    table = np.c_[[0, *FREQUENCY], [0, *DENSITY], [240] * 4, [30] * 4]
    if kind == "MEAN DIRECTION":
        return text + "COLUMN 3 = MEAN WAVE DIRECTION (DEG)\nCOLUMN 4 = SPREADING WIDTH (DEG)\n" + printed(table)
    return text + printed(table[:, :2])


def datawell():
    header = "1\n200.0\n8.5\n3.0000E+0\n25.05\n19.65\n7\n-0.1\n0.3\n0.2\n213.8\n68.2\n"
    rows = zip([*FREQUENCY, 0.2, 0.25], [*DENSITY / 3, 0, 0], strict=True)
    return header + "".join(f"{f:.3f},{share:.5E},240.0,30.0,0.5,2.0\n" for f, share in rows)


def spotter_csv():
    bins = ",".join(f"{name}_{number} " for name in ("f", "varianceDensity", "direction") for number in range(3))
    text = "Epoch Time ,Significant Wave Height (m) ,Peak Period (s) ,Peak Direction (deg) ,Latitude (deg) ,"
    row = "{:.0f} ,2.01 ,10 ,240 ,36.7 ,-121.9 ,0.05,0.1,0.15,1,3,1,200,240,280\n"
    return f"{text}Longitude (deg) ,{bins}\n{row.format(NOON + 3600)}{row.format(NOON)}"


def spotter_json():
    stamps = [{"timestamp": f"2020-03-01T{hour}:00:00.000Z", "latitude": 36.7, "longitude": -122} for hour in (12, 13)]
    waves = {"significantWaveHeight": 2.01, "peakPeriod": 10, "peakDirection": 240}
    spectrum = {"frequency": FREQUENCY.tolist(), "varianceDensity": DENSITY.tolist(), "direction": [200, 240, 280]}
    data = {"waves": [waves | each for each in stamps], "frequencyData": [spectrum | each for each in stamps]}
    return json.dumps({"data": {"spotterId": "SPOT-1", **data}})


def write_netcdf(path, variables, layout="NETCDF4"):
    """Each variable is its dimensions, its values and perhaps its attributes."""
    with netCDF4.Dataset(path, "w", format=layout) as file:
        for name, (dimensions, values, *attributes) in variables.items():
            values = np.asarray(values, dtype=getattr(values, "dtype", float))
            values = values.astype(float) if values.dtype == np.int64 else values
            for dimension, size in zip(dimensions.split(), values.shape, strict=True):
                if dimension not in file.dimensions:
                    file.createDimension(dimension, size)
            variable = file.createVariable(name, values.dtype, dimensions.split())
            variable[...] = values
            variable.setncatts(dict(*attributes))
    return path


TEXTS = {
    "NDBC text": "#YY MM DD hh mm WVHT DPD MWD\n2020 03 01 12 00 2.0 10 240\n2020 03 01 13 00 2.0 10 240\n",
    "WAVEWATCH III spectra": ww3(),
    "SWAN spectra": swan(),
    "SWAN spectra: Cartesian energy": swan("CDIR", energy=True),
    "SWAN spectra: 1-D": swan(directional=False),
    "SWAN spectra: 1-D Cartesian energy": swan("CDIR", directional=False, energy=True),
    "TRIAXYS": triaxys("DIRECTIONAL SPECTRUM", 13) + triaxys("DIRECTIONAL SPECTRUM"),
    "TRIAXYS: mean directions": triaxys("MEAN DIRECTION"),
    "Datawell .spt": datawell(),
    "Spotter CSV": spotter_csv(),
    "Spotter JSON": spotter_json(),
    "a table of time, Hs, Tp and direction": (
        "time,Hs [m],Tp [s],direction [deg]\n2020-03-01 12:00,2.0,10.0,240\n2020-03-01 13:00,2.0,10.0,240\n"
    ),
}
