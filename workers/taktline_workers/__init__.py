"""The Celery app, the lane task and the job store."""
