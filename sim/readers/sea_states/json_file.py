"""Recognises and parses the JSON that web services send."""

import json
import re
from pathlib import Path
from typing import Any

from sim.errors import InputError
from sim.parsing.text import read_text
from sim.readers.format import MAX_BYTES, FileHead


def has_json_key(file_head: FileHead, pattern: str) -> bool:
    # The file may be one line, longer than the file head, and in UTF-16.
    head = file_head.head.replace(b"\0", b"")
    return bool(re.match(rb"\W*\{", head) and re.search(f'"({pattern})"'.encode(), head))


def read_json(path: Path) -> Any:
    try:
        return json.loads(read_text(path, max_bytes=MAX_BYTES), parse_int=float)
    except (json.JSONDecodeError, RecursionError) as error:
        line = getattr(error, "lineno", 1)
        raise InputError(f"{path}:{line}: the JSON is damaged or cut short ({error}). Download it again.") from None
