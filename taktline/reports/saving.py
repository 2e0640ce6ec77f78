"""Writes a file whole or not at all."""

import os
import shutil
from pathlib import Path

from taktline.errors import InputError


def save(path: Path, content: bytes) -> None:
    """Write beside the target and rename, so that a failure leaves any earlier file as it was."""
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".taktline-{os.urandom(8).hex()}.part")
    try:
        try:
            with draft.open("xb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            if target.is_file():
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror or error}", "out") from None
