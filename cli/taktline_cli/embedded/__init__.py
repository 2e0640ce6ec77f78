"""A service that the command starts and stops itself."""
