from tests.stacks import client, cluster, stack, stub  # noqa: F401
