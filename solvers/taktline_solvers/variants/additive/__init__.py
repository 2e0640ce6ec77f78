"""Lines on which the load of a station is the sum of the times of its tasks."""
