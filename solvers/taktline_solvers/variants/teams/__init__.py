"""Lines on which the time depends on who does a task, and each member is used once."""
