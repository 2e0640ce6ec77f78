"""Two-sided lines and crews: operators share a workpiece, so each task has a start time."""
