from tests.stacks import cluster  # noqa: F401
from tests.workers.stores import store, valkey  # noqa: F401
