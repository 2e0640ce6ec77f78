"""The service over HTTP: the RPCs in the Connect protocol, and the planner's page."""
