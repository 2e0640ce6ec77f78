"""Finds the table of tasks among the sheets, and the tasks among its rows."""
