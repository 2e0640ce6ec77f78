from tests.stacks import stack  # noqa: F401
