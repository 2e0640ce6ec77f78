import os
from pathlib import Path

import pytest

SHARED = Path(__file__).parents[2] / "shared"


@pytest.fixture(scope="session")
def shared():
    """The folder of public benchmark data, which lies beside the checkout."""
    if not (SHARED / "benchmarks").is_dir():
        missing = pytest.fail if os.environ.get("CI") else pytest.skip
        missing("the benchmark data is not in ../shared")
    return SHARED
