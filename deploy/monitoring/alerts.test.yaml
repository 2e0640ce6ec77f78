# Each alert is quiet at first, and then fires. Run: promtool test rules alerts.test.yaml
rule_files: [alerts.yaml]
tests:
  - interval: 1m
    input_series:
      - series: taktline_store_up
        values: 1x10 stale
    alert_rule_test:
      - {alertname: TaktlineNoFrontEnd, eval_time: 10m, exp_alerts: []}
      - alertname: TaktlineNoFrontEnd
        eval_time: 15m
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations:
              summary: No front end reports metrics.
  - interval: 1m
    input_series:
      - series: taktline_store_up{instance="a"}
        values: 1x20
      - series: taktline_store_up{instance="b"}
        values: 1x3 0 1x4 0x10
    alert_rule_test:
      - {alertname: TaktlineStoreDown, eval_time: 5m, exp_alerts: []}
      - alertname: TaktlineStoreDown
        eval_time: 15m
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations:
              summary: A front end cannot use Redis.
  - interval: 1m
    input_series:
      - series: taktline_store_unsafe_settings
        values: 0x15 2x20
    alert_rule_test:
      - {alertname: TaktlineStoreUnsafe, eval_time: 15m, exp_alerts: []}
      - alertname: TaktlineStoreUnsafe
        eval_time: 30m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations:
              summary: Redis is set up so that it may lose accepted jobs.
  - interval: 1m
    input_series:
      - series: taktline_store_memory_ratio
        values: 0.7x10 0.9x10
    alert_rule_test:
      - {alertname: TaktlineStoreNearlyFull, eval_time: 10m, exp_alerts: []}
      - alertname: TaktlineStoreNearlyFull
        eval_time: 20m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations:
              summary: Redis uses more than 80% of its maxmemory.
  - interval: 1m
    input_series:
      - series: taktline_worker_slots
        values: 2x10 stale
    alert_rule_test:
      - {alertname: TaktlineNoWorkers, eval_time: 10m, exp_alerts: []}
      - alertname: TaktlineNoWorkers
        eval_time: 15m
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations:
              summary: No worker reports metrics, so jobs get only their first balance.
  - interval: 1m
    input_series:
      - series: taktline_queued_jobs
        values: 9 9 9 0 9 9 9 0 9 9 9 0 9x20
    alert_rule_test:
      - {alertname: TaktlineQueueStanding, eval_time: 15m, exp_alerts: []}
      - alertname: TaktlineQueueStanding
        eval_time: 30m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations:
              summary: Jobs have waited for a worker for ten minutes on end.
  - interval: 1m
    input_series:
      - series: taktline_refusals_total{reason="QUOTA_EXCEEDED"}
        values: 0+5x30
      - series: taktline_refusals_total{reason="QUEUE_FULL"}
        values: 0x10 1+5x20
    alert_rule_test:
      - {alertname: TaktlineRefusingJobs, eval_time: 10m, exp_alerts: []}
      - alertname: TaktlineRefusingJobs
        eval_time: 25m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations:
              summary: Calls are refused for lack of room.
  - interval: 1m
    input_series:
      - series: taktline_deadline_overrun_seconds_count
        values: 0+10x20
      - series: taktline_deadline_overrun_seconds_bucket{le="0.25"}
        values: 0+10x10 109+10x9
    alert_rule_test:
      - {alertname: TaktlineDeadlinesMissed, eval_time: 10m, exp_alerts: []}
      - alertname: TaktlineDeadlinesMissed
        eval_time: 15m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations:
              summary: Jobs ended more than 250 ms after their deadline.
  - interval: 1m
    input_series:
      - series: taktline_lost_lanes_total
        values: 0x4 1x15 2+2x10
    alert_rule_test:
      - {alertname: TaktlineLosingWorkers, eval_time: 19m, exp_alerts: []}
      - alertname: TaktlineLosingWorkers
        eval_time: 28m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations:
              summary: Workers keep dying in the middle of a lane.
  - interval: 1m
    input_series:
      - series: taktline_jobs_total{stop_reason="proven"}
        values: 0+9x20
      - series: taktline_jobs_total{stop_reason="failed"}
        values: 0x10 1x10
    alert_rule_test:
      - {alertname: TaktlineJobsFailing, eval_time: 10m, exp_alerts: []}
      - alertname: TaktlineJobsFailing
        eval_time: 15m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations:
              summary: Every lane of a job was given up.
  - interval: 1m
    input_series:
      - series: taktline_rpcs_total{code="INVALID_ARGUMENT"}
        values: 0+9x20
      - series: taktline_rpcs_total{code="INTERNAL"}
        values: 0x10 1x10
    alert_rule_test:
      - {alertname: TaktlineInternalErrors, eval_time: 10m, exp_alerts: []}
      - alertname: TaktlineInternalErrors
        eval_time: 15m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations:
              summary: A call failed inside a front end.
  - interval: 1m
    input_series:
      - series: taktline_contradictions_total
        values: 0x10 1x10
    alert_rule_test:
      - {alertname: TaktlineContradiction, eval_time: 10m, exp_alerts: []}
      - alertname: TaktlineContradiction
        eval_time: 15m
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations:
              summary: A lower bound exceeded a valid balance.
  - interval: 1m
    input_series:
      - series: taktline_starved_jobs_total
        values: 0x5 2x5 20x10
    alert_rule_test:
      - {alertname: TaktlineJobsStarved, eval_time: 10m, exp_alerts: []}
      - alertname: TaktlineJobsStarved
        eval_time: 15m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations:
              summary: Jobs reach their deadline with little or no search.
  - interval: 1m
    input_series:
      - series: taktline_damaged_jobs_total
        values: 0x10 1x10
    alert_rule_test:
      - {alertname: TaktlineJobsDamaged, eval_time: 10m, exp_alerts: []}
      - alertname: TaktlineJobsDamaged
        eval_time: 15m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations:
              summary: Redis has lost a part of a job.
