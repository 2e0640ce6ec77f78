"""The CP and MILP models, and the child process in which a general solver works on them.

A lane imports `method` and `process` alone. Everything else runs in the child.
"""
