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

# Browsers and slides need 4:2:0, and so an even size. They take an untagged film of this size for BT.709.
_COLOUR = (
    "-vf scale=out_color_matrix=bt709:flags=fast_bilinear,pad=ceil(iw/2)*2:ceil(ih/2)*2 "
    "-pix_fmt yuv420p -colorspace bt709"
)
_PALETTE = "split[a][b];[a]palettegen=max_colors=64[p];[b][p]paletteuse=dither=none:diff_mode=rectangle"
# The quickest preset, with the few tools that a drawing needs to stay small and sharp. Drawing the frames takes a core.
_H264 = (
    "-c:v libx264 -preset ultrafast -qp 25 -x264-params cabac=1:subme=1:bframes=3:deblock=0,0 "
    f"-threads {max(1, (os.cpu_count() or 1) - 1)}"
)
ENCODERS = {
    "mp4": f"{_COLOUR} {_H264} -movflags +faststart -f mp4",
    "webm": f"{_COLOUR} -c:v libvpx-vp9 -deadline realtime -cpu-used 8 -crf 33 -b:v 0 -f webm",
    "gif": f"-filter_complex {_PALETTE} -loop 0 -f gif",
}
# One palette for all of a GIF means that ffmpeg holds every frame.
MAX_GIF_PIXELS = 10**9


def gif_rate(fps: float) -> float:
    """The nearest rate that a GIF can keep: it counts hundredths of a second, and browsers need two."""
    return 100 / max(2, round(100 / fps))


def _widen(pipe: IO[bytes]) -> None:
    """Through Linux's usual 64 kB, the two programs wait on each other for a tenth of the time."""
    if sys.platform == "linux":
        import fcntl

        with suppress(OSError):
            fcntl.fcntl(pipe, fcntl.F_SETPIPE_SZ, 2**20)


def write_video(frames: Iterable[memoryview], size: tuple[int, int], fps: float, path: Path) -> None:
    source = f"-f rawvideo -pix_fmt rgba -s {size[0]}x{size[1]} -r {round(fps * 2520)}/2520 -i -"
    with replacing(path) as partial, tempfile.TemporaryFile() as log:
        options = [
            "-v",
            "error",
            *source.split(),
            *ENCODERS[path.suffix.lower()[1:]].split(),
            "-y",
            str(partial.resolve()),
        ]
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
                _widen(ffmpeg.stdin)
                for frame in frames:
                    ffmpeg.stdin.write(frame)
        except OSError as error:
            # A broken pipe means that ffmpeg has died, which its status tells below.
            if not (is_broken_pipe(error) and ffmpeg.wait()):
                raise
        if ffmpeg.wait():
            log.seek(0)
            raise OutputError(
                f"ffmpeg could not write {path} ({log.read().decode(errors='replace').strip() or 'it was stopped'}). "
                "The result is kept: free some room if the disk is full, then run wavefield animate on it."
            )
