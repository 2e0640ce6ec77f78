"""Turns what a planner types, on the command line or on the page, into a problem."""
