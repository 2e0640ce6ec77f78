"""The files that --out asks for."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from taktline import InputError
from taktline_cli.output.terminal import say

if TYPE_CHECKING:
    from taktline import Report


def check_outputs(outputs: Sequence[Path], inputs: Sequence[Path]) -> None:
    """Refuse now what would fail after the search, or would overwrite an input."""
    for path in outputs:
        from taktline.reports.report import format_of

        if any(_same(path, other) for other in inputs):
            raise InputError(f"--out {path} would overwrite the input; choose another name")
        format_of(path)
        try:
            folder = Path(os.path.realpath(path)).parent
            if not folder.is_dir():
                raise InputError(f"--out {path}: there is no folder {path.parent}")
            if path.is_dir() or not os.access(folder, os.W_OK):
                raise InputError(f"--out {path}: a file cannot be written there")
        except OSError as error:
            raise InputError(f"--out {path}: {error.strerror}") from None


def write_outputs(outputs: Sequence[Path], report: "Report") -> bool:
    """Write every file that can be written. Returns whether all were."""
    written = 0
    for path in outputs:
        try:
            report.write(path)
        except InputError as error:
            say(f"error: {error}")
        else:
            say(f"Wrote {path}")
            written += 1
    return written == len(outputs)


def _same(one: Path, other: Path) -> bool:
    try:
        return one.samefile(other)
    except OSError:
        return False
