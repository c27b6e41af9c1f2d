"""One test in a flume, as each logger and CFD code would write it."""

import struct
from pathlib import Path

import h5py
import numpy as np
from scipy.io import savemat

from tests.textbook import wavenumber

TIME, X, NAMES = np.arange(300) / 25, np.array([6, 6.3, 6.75]), ["wg1", "wg2", "wg3"]


def surface(time=TIME):
    """In 0.6 m of water, an incident height of 0.05 m and a coefficient of 0.2."""
    phase, kx = 2 * np.pi * np.asarray(time)[:, None] / 1.5, wavenumber(1.5, 0.6) * X
    return 0.025 * np.cos(kx - phase) + 0.005 * np.cos(kx + phase + 0.7)


ETA = surface()


def rows(*columns, between=" ", style="{:.7g}"):
    return "".join(between.join(map(style.format, row)) + "\n" for row in np.column_stack(columns))


def openfoam(time=TIME):
    places = "".join(f"# Location {n}    : ({x} 0.05 0)\n" for n, x in enumerate(X))
    both = np.stack([surface(time) + 0.6, surface(time)], axis=2).reshape(len(time), -1)
    return f"{places}# hB : Interface height above the boundary\n# Time{'  hB  hL' * 3}\n{rows(time, both)}"


def openfoam_position():
    places = "".join(f"# Location {n} : ({x} 0 0.05)\n" for n, x in enumerate(X))
    lines = (
        f"{t:g} " + " ".join(f"({x} {y:.7g} 0.05)" for x, y in zip(X, row, strict=True))
        for t, row in zip(TIME, ETA, strict=True)
    )
    return f"{places}# p : Interface position\n# Time p p p\n" + "\n".join(lines)


def openfoam_alpha():
    z = np.linspace(-0.05, 0.05, 21)
    places = "".join(f"# Probe {21 * i + j} ({x} 0.05 {h:.3f})\n" for i, x in enumerate(X) for j, h in enumerate(z))
    return f"{places}# Time\n" + rows(TIME, np.clip(0.5 + (ETA[:, :, None] - z) / 0.005, 0, 1).reshape(300, -1))


def waves2foam():
    above = rows([-1, -2, -3], [X, [-0.6] * 3, [0.05] * 3], between="\t")
    return "Time\tgauge_0\tgauge_1\tgauge_2\n" + above + rows(TIME, ETA, between="\t")


def reef3d():
    eta = np.vstack([np.zeros(3), ETA])
    eta[50, 1] = -1e20
    places = "".join(f"{n}\t {x}\t 0.01\n\n\n" for n, x in enumerate(X, 1))
    numbers = rows(np.append(0, TIME), eta, between="  \t  ")
    return f"number of gauges:  3\n\nx_coord     y_coord\n{places}time\t P1\t P2\t P3\n\n{numbers}12\t 0.02"


def measure_tool():
    above = "".join(
        f" ;Pos{axis} [m]:;{rows([at], between=';')}" for axis, at in zip("XYZ", (X, 0 * X, 0 * X), strict=True)
    )
    names = "Part;Time [s];Elevation_0 [m];Elevation_1 [m];Elevation_2 [m]\n"
    return above + names + rows(np.arange(300), TIME, ETA + 0.6, between=";")


def swash():
    head = "%\n%\n% Run:A01  Table:WG   SWASH version:9.01\n%\n%  Time  Xp  Depth  Watlev\n%  [ ]  [m]  [m]  [m]\n%\n"
    # hhmmss, across a minute.
    clock = [f"00{int(t // 60):02}{t % 60:06.3f}" for t in np.round(TIME + 54, 3)]
    return head + "".join(
        f"  {t} {x} 0.6 {e:.6f}\n" for t, row in zip(clock, ETA, strict=True) for x, e in zip(X, row, strict=True)
    )


def lvm(x_columns="No", delimiter="\t", mark=".", segments=1):
    def line(key, *cells):
        return delimiter.join([key, *cells]) + "\n"

    def each(key, value):
        return line(key, *([value, ""] if x_columns == "Multi" else [value]) * 3)

    text = line("LabVIEW Measurement", "") + line("Writer_Version", "2") + line("X_Columns", x_columns)
    text += line("Time", "10:15:02.25") + line("***End_of_Header***", "")
    for part in np.array_split(np.arange(300), segments):
        text += line("", "") + line("Channels", "3") + each("Y_Unit_Label", "mm") + each("X_Dimension", "Time")
        text += each("X0", f"{TIME[part[0]]:.4E}") + each("Delta_X", "0.040000") + line("***End_of_Header***", "")
        text += line(
            "X_Value",
            *f"{delimiter}X_Value{delimiter}".join(NAMES).split(delimiter) if x_columns == "Multi" else NAMES,
            "Comment",
        )
        for n in part:
            time, cells = "" if x_columns == "No" else f"{TIME[n]:.6f}", [f"{1000 * e:.6f}" for e in ETA[n]]
            cells = [cells[0], time, cells[1], time, cells[2]] if x_columns == "Multi" else cells
            text += line(time, *cells, *["gate 2 open"] * int(n == 7))
    return text.replace(".", mark)


def catman():
    """With a time channel that is rounded to more than its step, and comes last."""
    head = "HBM_CATMAN_DATAFILE_40\n\n04.03.2025\n10:15\nCHANNELS: 4\nSEPARATOR: 9\nMAXLINES: 300\n\n"
    names = "wg1 CH=2\twg2 CH=3\twg3 CH=4\tTime  1 - default sample rate CH=1\nmm\tmm\tmm\ts\n"
    settings = "".join("\t".join([cell] * 4) + "\n" for cell in ("T0 =04.03.25 10:15:02", "dt =40 ms", "0"))
    return f"{head}{names}{settings}\n" + rows(1000 * ETA, TIME.round(1), between="\t").replace(".", ",")


def stamped(style, between=","):
    moments = (np.datetime64("2025-03-04T23:59:55") + np.arange(300) * np.timedelta64(40, "ms")).tolist()
    lines = (
        f"{moment:{style}}{between}{rows([row], between=between)}" for moment, row in zip(moments, ETA, strict=True)
    )
    return between.join(["Timestamp", *NAMES]) + "\n" + "".join(lines)


def own_clocks():
    """Each gauge has a column of time, with a rate, a start and an end of its own."""
    clocks = [TIME, 0.013 + np.arange(590) / 50, np.arange(200) / 16]
    pairs = [
        [f"{t:.4f},{e:.7f}" for t, e in zip(time, surface(time)[:, n], strict=True)] for n, time in enumerate(clocks)
    ]
    lines = (",".join(pair[n] if n < len(pair) else "," for pair in pairs) + "\n" for n in range(590))
    return "time1,wg1,time2,wg2,time3,wg3\n" + "".join(lines)


def restarted():
    diverged = ETA[:180] + 0.02 * (np.arange(180) > 165)[:, None]
    return "Time wg1 wg2 wg3\n" + rows(TIME[:180], diverged) + rows(TIME[160:], ETA[160:])


ADAPTIVE = np.cumsum(
    np.minimum(1e-4 * 1.2 ** np.minimum(np.arange(500), 50), 0.03 + 0.015 * np.sin(np.arange(500) / 20))
)
# The texts whose headers give the gauges' positions, and the others.
PLACED = {
    "interfaceHeight": openfoam,
    "adaptive step": lambda: openfoam(ADAPTIVE),
    "joined restarts": lambda: openfoam(TIME[:180]) + openfoam(TIME[150:]),
    "position.dat": openfoam_position,
    "probes of alpha": openfoam_alpha,
    "waves2Foam": waves2foam,
    "REEF3D": reef3d,
    "MeasureTool": measure_tool,
    "SWASH": swash,
    "row of positions": lambda: (
        "Time,wg1,wg2,wg3\ns,mm,mm,mm\nx (cm),600,630,675\n" + rows(TIME, 1000 * ETA, between=",")
    ),
    "in the headings": lambda: "t;eta at 6 m;eta at 6.3 m;eta at 6750 mm\n" + rows(TIME, ETA, between=";"),
}
UNPLACED = {
    "lvm": lvm,
    "lvm, one x": lambda: lvm("One", ",", segments=3),
    "lvm, many x": lambda: lvm("Multi", mark=","),
    "lvm, segments": lambda: lvm(segments=4),
    "catman": catman,
    "iso stamps": lambda: stamped("%Y-%m-%d %H:%M:%S.%f", " "),
    "day first": lambda: stamped("%d.%m.%Y %H:%M:%S,%f", ";"),
    "month first": lambda: stamped("%m/%d/%Y %I:%M:%S.%f %p"),
    "time of day": lambda: stamped("%H:%M:%S.%f"),
    "minutes": lambda: stamped("%M:%S.%f"),
    "serial days": lambda: "Time wg1 wg2 wg3\n" + rows(45720.5 + TIME / 86400, ETA, style="{:.10f}"),
    "counter and rate": lambda: "Sample rate: 25 Hz\nSample,wg1,wg2,wg3\n" + rows(np.arange(300), ETA, between=","),
    "own clocks": own_clocks,
    "restart": restarted,
    "rate that changes": lambda: "t wg1 wg2 wg3\n" + rows(time := np.r_[0:4:0.01, 4:12:0.04], surface(time)),
}
ONE_A_GAUGE = {
    "GaugesSWL_wg{}.csv": lambda n: (
        "time [s];swlx [m];swly [m];swlz [m]\n" + rows(TIME, 0 * TIME + X[n], 0 * TIME, 0.6 + ETA[:, n], between=";")
    ),
    "wg{}.txt": lambda n: (
        f"% SampleRate: 25.000 Hz\n% CalibrationUnits: cm\n% X: {X[n]}\n% StillWaterDepth: 0.6\n"
        f"% [Data]\n{rows(100 * ETA[:, n])}"
    ),
    "sta_000{}": lambda n: rows(TIME, ETA[:, n], 3 * ETA[:, n], 0 * TIME, between="", style="{:16.5E}"),
    "wg{}.tbl": lambda n: f"% SWASH version:9.01\n% Tsec Watlev\n% [sec] [m]\n{rows(TIME, ETA[:, n])}",
}


def matlab_73(path, variables):
    with h5py.File(path, "w", userblock_size=512) as file:
        for name, values in variables.items():
            file.create_dataset(name, data=np.atleast_2d(values).T).attrs["MATLAB_class"] = np.bytes_("double")
    with Path(path).open("r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\x00\x02IM")


def tdms(path):
    """In cm; the last gauge starts a second late, at twice the rate."""
    from nptdms import ChannelObject, TdmsWriter

    begin, late = np.datetime64("2025-03-04T10:15:02"), 1 + np.arange(550) / 50
    timing = {"wf_increment": 0.04, "wf_start_time": begin, "unit_string": "cm"}
    channels = [ChannelObject("Run", NAMES[n], 100 * ETA[:, n], timing) for n in (0, 1)]
    timing = timing | {"wf_increment": 0.02, "wf_start_time": begin + np.timedelta64(1, "s")}
    with TdmsWriter(str(path)) as writer:
        writer.write_segment([*channels, ChannelObject("Fast", "wg3", 100 * surface(late)[:, 2], timing)])


def workbook(path):
    from openpyxl import Workbook

    book = Workbook()
    book.active.append(["Run", 7])
    sheet = book.create_sheet("Gauges")
    for row in [["Flume test"], [], ["time [s]", *NAMES], [None, "mm", "mm", "mm"], *np.c_[TIME, 1000 * ETA].tolist()]:
        sheet.append([None, *row])
    book.save(path)


def catman_binary(path):
    def text(words, length="h"):
        return struct.pack(f"<{length}", len(words)) + words.encode()

    head = text("") * 33 + struct.pack("<hi5i", 4, 0, 0, 0, 0, 0, 0)
    for number, (name, unit, precision) in enumerate(
        [("Time", "s", 0), ("wg1", "mm", 0), ("wg2", "mm", 1), ("wg3", "mm", 2)]
    ):
        extended = struct.pack("<dd", 45720, 40).ljust(140, b"\0") + bytes([precision]).ljust(8, b"\0")
        head += (
            struct.pack("<hi", number, 300)
            + text(name)
            + text(unit)
            + text("")
            + struct.pack("<hhdi", 0, 8, 45720, 148)
        )
        head += extended + bytes(5) + text("") + text("", "i")
    packed = struct.pack("<dd", -50, 50) + np.round((1000 * ETA[:, 2] + 50) * 327.67).astype("<u2").tobytes()
    samples = TIME.tobytes() + (1000 * ETA[:, 0]).tobytes() + (1000 * ETA[:, 1]).astype("<f4").tobytes() + packed
    Path(path).write_bytes(struct.pack("<hi", 5012, len(head) + 6) + head + samples)


VECTORS = {"t": TIME, **dict(zip(NAMES, ETA.T, strict=True))}
GAUGE_STRUCTS = np.array(
    [(name, x, 1000 * eta) for name, x, eta in zip(NAMES, X, ETA.T, strict=True)],
    [("name", "O"), ("x", "O"), ("eta", "O")],
)
BINARY = {
    "vectors": lambda path: savemat(path, VECTORS, do_compression=True),
    "matrix": lambda path: savemat(path, {"run": {"data": ETA.T, "Fs": 25, "names": NAMES}}),
    "structs": lambda path: savemat(path, {"gauges": GAUGE_STRUCTS, "dt": 0.04, "units": "mm"}),
    "7.3": lambda path: matlab_73(path, VECTORS),
    "tdms": tdms,
    "xlsx": workbook,
    "catman": catman_binary,
}


def written(text, name="run.dat"):
    Path(name).write_text(text, encoding="utf-8")
    return name
