import re
import subprocess
import sys
from pathlib import Path

import pytest

import taktline


def test_every_public_name_exists():
    assert all(getattr(taktline, name) for name in taktline.__all__)
    with pytest.raises(AttributeError, match="Cleint"):
        _ = taktline.Cleint


def test_readers_reports_and_client_load_only_when_used():
    script = "import sys, taktline; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert not {"taktline.readers", "taktline.reports", "taktline.client", "grpc"} & set(loaded)


def test_the_reference_lists_every_public_name():
    reference = (Path(__file__).parents[2] / "docs" / "api.md").read_text()
    assert set(re.findall(r"^::: taktline\.(\w+)$", reference, re.M)) == set(taktline.__all__)
