import json
import subprocess
import sys

SCRIPT = """
import logging
from taktline_workers.logs import configure_logs
configure_logs("info", True, ["hunter2"])
try:
    raise OSError("redis://:hunter2@localhost")
except OSError as error:
    logging.getLogger("kombu").exception("lost %s", error)
"""


def test_a_password_in_a_library_s_message_or_traceback_is_masked():
    done = subprocess.run([sys.executable, "-c", SCRIPT], capture_output=True, text=True)
    event = json.loads(done.stderr)
    assert event["event"] == "lost redis://:***@localhost"
    assert event["exception"].endswith("OSError: redis://:***@localhost")
