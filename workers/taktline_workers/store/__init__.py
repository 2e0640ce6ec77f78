"""The job store: Lua scripts that each make one atomic change, and the records they keep."""
