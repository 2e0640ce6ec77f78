"""The planner's page: its files, and the routes that read, draw and report for it."""
