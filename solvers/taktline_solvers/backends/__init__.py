"""CP-SAT and HiGHS in child processes. They know no kind of line.

A lane imports `formulation` and `process` alone. Everything else runs in the child.
"""
