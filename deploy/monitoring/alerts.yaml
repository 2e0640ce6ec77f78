# docs/operations.md says what to do about each.
groups:
  - name: taktline
    rules:
      - alert: TaktlineNoFrontEnd
        expr: absent(taktline_store_up)
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: No front end reports metrics.
      - alert: TaktlineStoreDown
        expr: min(taktline_store_up) == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: A front end cannot use Redis.
      - alert: TaktlineStoreUnsafe
        expr: max(taktline_store_unsafe_settings) > 0
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: Redis is set up so that it may lose accepted jobs.
      - alert: TaktlineStoreNearlyFull
        expr: max(taktline_store_memory_ratio) > 0.8
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: Redis uses more than 80% of its maxmemory.
      - alert: TaktlineNoWorkers
        expr: absent(taktline_worker_slots)
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: No worker reports metrics, so jobs get only their first balance.
      - alert: TaktlineQueueStanding
        expr: max(min_over_time(taktline_queued_jobs[5m])) > 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: Jobs have waited for a worker for ten minutes on end.
      - alert: TaktlineJobsStarved
        expr: sum(increase(taktline_starved_jobs_total[15m])) > 5
        labels: {severity: warning}
        annotations:
          summary: Jobs reach their deadline with little or no search.
      - alert: TaktlineJobsDamaged
        expr: sum(increase(taktline_damaged_jobs_total[15m])) > 0
        labels: {severity: warning}
        annotations:
          summary: Redis has lost a part of a job.
      - alert: TaktlineRefusingJobs
        expr: >-
          sum(increase(taktline_refusals_total{reason=~"QUEUE_FULL|STORE_FULL|FRONT_END_BUSY"}[5m])) > 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: Calls are refused for lack of room.
      - alert: TaktlineDeadlinesMissed
        expr: >-
          sum(increase(taktline_deadline_overrun_seconds_count[10m]))
          - sum(increase(taktline_deadline_overrun_seconds_bucket{le="0.25"}[10m])) > 0.5
        labels: {severity: warning}
        annotations:
          summary: Jobs ended more than 250 ms after their deadline.
      - alert: TaktlineLosingWorkers
        expr: sum(increase(taktline_lost_lanes_total[15m])) > 5
        labels: {severity: warning}
        annotations:
          summary: Workers keep dying in the middle of a lane.
      - alert: TaktlineJobsFailing
        expr: sum(increase(taktline_jobs_total{stop_reason="failed"}[15m])) > 0
        labels: {severity: warning}
        annotations:
          summary: Every lane of a job was given up.
      - alert: TaktlineInternalErrors
        expr: sum(increase(taktline_rpcs_total{code="INTERNAL"}[10m])) > 0
        labels: {severity: warning}
        annotations:
          summary: A call failed inside a front end.
      - alert: TaktlineContradiction
        expr: sum(increase(taktline_contradictions_total[1h])) > 0
        labels: {severity: critical}
        annotations:
          summary: A lower bound exceeded a valid balance.
