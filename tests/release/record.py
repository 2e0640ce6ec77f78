"""Records a release: its public surface, and results in every format.

Run it once, with the release's own Python and in the release's checkout, on a new folder that holds
`lines/`. What it wrote is never changed afterwards.

    PYTHONPATH=/this/checkout/tests python -m release.record /this/checkout/tests/release/VERSION
"""

import json
import sys
from pathlib import Path

from benchmarks.cluster import Cluster

from .commands import PROBLEMS, run
from .saved_results import SUFFIXES, contents
from .surface import PARTS


def save(path, entries):
    lines = (f"{json.dumps(name)}: {json.dumps(entries[name])}" for name in sorted(entries))
    path.write_text("{\n" + ",\n".join(lines) + "\n}\n")


def record(folder):
    (folder / "results").mkdir()
    with Cluster() as cluster:
        cluster.valkey()
        front_end, worker = cluster.front_end(), cluster.worker()
        for name, part in PARTS.items():
            save(folder / f"{name}.json", part(folder, front_end.ready(), worker.ready()))
    for name, problem in PROBLEMS.items():
        outputs = " ".join(f"--out results/{name}{suffix}" for suffix in SUFFIXES)
        code, updates = run(folder, f"solve {problem} {outputs} --json")
        assert code == 0, name
        (folder / "results" / f"{name}.jsonl").write_text(updates)
    files = [f"results/{path.name}" for path in (folder / "results").iterdir()]
    save(folder / "results.json", {file: contents(folder, file) for file in files})


if __name__ == "__main__":
    record(Path(sys.argv[1]).resolve())
