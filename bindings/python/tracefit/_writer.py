"""Curves out, as files."""

import os
import shutil
import uuid
from collections.abc import Callable, Iterable
from ctypes import byref, c_char_p, c_uint32
from pathlib import Path
from typing import Literal, get_args

from ._abi import Error, Handle, c, check, choice, failure
from ._curve import Curve

# In the order of the C constants.
Format = Literal["json", "step", "iges", "dxf", "svg", "gcode"]
Unit = Literal["mm", "cm", "m", "in", "ft", "um"]


def write(
    curves: Curve | Iterable[Curve],
    format: Format = "json",
    *,
    names: Iterable[str] | None = None,
    unit: Unit | None = None,
    feed_rate: float | None = None,
    safe_height: float | None = None,
) -> str:
    """The text of a file that holds the curves, with one of `names` for each.

    `unit` says what the coordinates are in. G-code cuts at `feed_rate` units a minute, and rises to
    `safe_height` before each rapid move.
    """
    writer = Handle(c.writer_free)
    check(c.writer_new(writer.out))

    def call(function: Callable[..., int], *arguments: object) -> None:
        if status := function(writer, *arguments):
            raise failure(status, c.writer_error(writer))

    listed = [curves] if isinstance(curves, Curve) else list(curves)
    labels = [""] * len(listed) if names is None else [names] if isinstance(names, str) else list(names)
    if len(labels) != len(listed):
        raise Error(f"there are {len(labels)} names for {len(listed)} curves", "dimension")
    for curve, name in zip(listed, labels, strict=True):
        call(c.writer_add_curve, curve._handle, name.replace("\0", " ").encode(errors="replace"))
    call(c.writer_set_unit, choice(unit, (None, *get_args(Unit)), "unit"))
    for setter, value in (c.writer_set_feed_rate, feed_rate), (c.writer_set_safe_height, safe_height):
        if value is not None:
            call(setter, value)
    text = c_char_p()
    call(c.writer_write, choice(format, get_args(Format), "format"), byref(text), None)
    return (text.value or b"").decode()


def save(
    curves: Curve | Iterable[Curve],
    path: str | os.PathLike[str],
    format: Format | None = None,
    *,
    names: Iterable[str] | None = None,
    unit: Unit | None = None,
    feed_rate: float | None = None,
    safe_height: float | None = None,
) -> None:
    """Saves what `write` gives, by default in the extension's format. A failure leaves an old file whole."""
    if format is None:
        found, extension = c_uint32(), Path(path).suffix
        if c.format_from_extension(extension[1:].encode(errors="replace"), byref(found)):
            raise Error(f"no format has the extension {extension!r}; name one with format=", "unsupported")
        format = get_args(Format)[found.value]
    content = write(curves, format, names=names, unit=unit, feed_rate=feed_rate, safe_height=safe_height).encode()
    if Path(path).exists() and not Path(path).is_file():
        Path(path).write_bytes(content)
        return
    target = Path(path).resolve()
    staged = target.with_name(f".{uuid.uuid4().hex}.tmp")
    try:
        staged.write_bytes(content)
        if target.exists():
            shutil.copymode(target, staged)
        staged.replace(target)
    finally:
        staged.unlink(missing_ok=True)
