"""Parses cells: times, references to tasks, arcs and rules."""
