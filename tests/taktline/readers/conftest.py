import pytest

from taktline.readers.files import read_file
from taktline.readers.reading import Hints


@pytest.fixture
def load(tmp_path):
    """Save text or bytes as a file, and read it."""

    def load(content, name="line.csv", **hints):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_file(path, Hints(**hints))

    return load
