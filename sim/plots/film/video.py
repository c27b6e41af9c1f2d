"""Pipes frames to ffmpeg."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import IO

import imageio_ffmpeg

from sim.errors import OutputError, is_broken_pipe
from sim.files import replacing

# Browsers and slides need 4:2:0, which needs an even size. They assume BT.709 colours for a film of this size.
_COLOUR = (
    "-vf scale=out_color_matrix=bt709:flags=fast_bilinear,pad=ceil(iw/2)*2:ceil(ih/2)*2 "
    "-pix_fmt yuv420p -colorspace bt709"
)
_PALETTE = "split[a][b];[a]palettegen=max_colors=64[p];[b][p]paletteuse=dither=none:diff_mode=rectangle"
# The fastest preset, plus the few options that keep a line drawing small and sharp. One core is left for drawing.
_H264 = (
    "-c:v libx264 -preset ultrafast -qp 25 -x264-params cabac=1:subme=1:bframes=3:deblock=0,0 "
    f"-threads {max(1, (os.cpu_count() or 1) - 1)}"
)
ENCODERS = {
    "mp4": f"{_COLOUR} {_H264} -movflags +faststart -f mp4",
    "webm": f"{_COLOUR} -c:v libvpx-vp9 -deadline realtime -cpu-used 8 -crf 33 -b:v 0 -f webm",
    "gif": f"-filter_complex {_PALETTE} -loop 0 -f gif",
}
MAX_GIF_PIXELS = 10**9  # in all frames together; ffmpeg holds them in memory to compute one palette
PIPE_BYTES = 2**20
RATE_DENOMINATOR = 2520  # divisible by 1 to 10, so that a rate such as 100/3 is an exact fraction


def gif_rate(fps: float) -> float:
    """The nearest frame rate that a GIF supports. A frame lasts whole hundredths of a second, and at least two."""
    return 100 / max(2, round(100 / fps))


def _enlarge(pipe: IO[bytes]) -> None:
    """Enlarges the pipe. With Linux's default of 64 kB, the two programs wait on each other a tenth of the time."""
    if sys.platform == "linux":
        import fcntl

        with suppress(OSError):
            fcntl.fcntl(pipe, fcntl.F_SETPIPE_SZ, PIPE_BYTES)


def write_video(frames: Iterable[memoryview], size: tuple[int, int], fps: float, path: Path) -> None:
    """Encodes RGBA frames in the format that the path's suffix names."""
    rate = f"{round(fps * RATE_DENOMINATOR)}/{RATE_DENOMINATOR}"
    source = f"-f rawvideo -pix_fmt rgba -s {size[0]}x{size[1]} -r {rate} -i -"
    encoder = ENCODERS[path.suffix.lower()[1:]]
    with replacing(path) as partial, tempfile.TemporaryFile() as log:
        options = ["-v", "error", *source.split(), *encoder.split(), "-y", str(partial.resolve())]
        try:
            ffmpeg = subprocess.Popen([imageio_ffmpeg.get_ffmpeg_exe(), *options], stdin=subprocess.PIPE, stderr=log)
        except (RuntimeError, OSError) as error:
            cause = f"{error.filename or 'it'}: {error.strerror}" if isinstance(error, OSError) else "none was found"
            raise OutputError(
                f"Cannot make {path}, because ffmpeg does not start ({cause}). The result is kept. Install ffmpeg, or "
                "point IMAGEIO_FFMPEG_EXE at a copy that works, then run wavefield animate."
            ) from None
        try:
            with ffmpeg:
                assert ffmpeg.stdin
                _enlarge(ffmpeg.stdin)
                for frame in frames:
                    ffmpeg.stdin.write(frame)
        except OSError as error:
            # A broken pipe means that ffmpeg has died, which its exit status reports below.
            if not (is_broken_pipe(error) and ffmpeg.wait()):
                raise
        if ffmpeg.wait():
            log.seek(0)
            cause = log.read().decode(errors="replace").strip() or "it was stopped"
            raise OutputError(
                f"ffmpeg could not write {path} ({cause}). "
                "The result is kept: free some space if the disk is full, then run wavefield animate on it."
            )
