# Every replica reports the same figures for a queue, so each rule takes their max and never their sum.
# The max comes after the rate: a max of counters would step back when a replica goes, and look like a reset.
groups:
  - name: rfifo-queues
    rules:
      # With more trips than drivers some go unfulfilled by design: one in six on the sample queue.
      # A small product can fail without moving the queue's share, so each is judged too.
      - alert: RfifoTripsUnfulfilled
        expr: |
          (
            (max by (job, queue) (increase(rfifo_trips_total{outcome="unfulfilled"}[15m])) >= 10)
              / sum by (job, queue) (
                max by (job, queue, outcome) (increase(rfifo_trips_total{outcome=~"matched|unfulfilled"}[15m]))
              ) > 0.3
            or on (job, queue)
            (max by (job, queue, product) (increase(rfifo_product_trips_total{outcome="unfulfilled"}[15m])) >= 10)
              / sum by (job, queue, product) (
                max by (job, queue, product, outcome) (increase(rfifo_product_trips_total{outcome=~"matched|unfulfilled"}[15m]))
              ) > 0.3
          )
          unless on (job, queue) max by (job, queue) (max_over_time(rfifo_queue_paused[15m])) == 1
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "{{ $value | humanizePercentage }} of {{ with $labels.product }}{{ . }} {{ end }}trips in {{ $labels.queue }} get no driver."
          runbook: docs/operate/runbook.md#rfifotripsunfulfilled

      - alert: RfifoMatchesSlow
        expr: |
          histogram_quantile(0.9, max by (job, queue, le) (rate(rfifo_match_seconds_bucket[15m]))) > 120
          and max by (job, queue) (increase(rfifo_match_seconds_count[15m])) >= 10
          unless max by (job, queue) (max_over_time(rfifo_queue_paused[15m])) == 1
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "One match in ten in {{ $labels.queue }} takes over {{ $value | humanizeDuration }}."
          runbook: docs/operate/runbook.md#rfifomatchesslow

      # Length alone says nothing: a line fills to its equilibrium length, and spare drivers take it beyond.
      # Theory gives a length for each product's line and none for the whole, so products are judged one by one.
      - alert: RfifoLineGrowsWhileTripsUnserved
        expr: |
          max by (job, queue) (rfifo_queue_length) - max by (job, queue) (rfifo_queue_length offset 15m) >= 20
          and (max by (job, queue) (increase(rfifo_trips_total{outcome="unfulfilled"}[15m])) >= 10)
            / sum by (job, queue) (
              max by (job, queue, outcome) (increase(rfifo_trips_total{outcome=~"matched|unfulfilled"}[15m]))
            ) > 0.2
          unless max by (job, queue) (rfifo_queue_length) <= max by (job, queue) (rfifo_equilibrium_queue_length)
          unless max by (job, queue) (max_over_time(rfifo_queue_paused[15m])) == 1
          unless max by (job, queue) (rfifo_product_queue_length)
          or
          max by (job, queue, product) (rfifo_product_queue_length)
            - max by (job, queue, product) (rfifo_product_queue_length offset 15m) >= 20
          and (max by (job, queue, product) (increase(rfifo_product_trips_total{outcome="unfulfilled"}[15m])) >= 10)
            / sum by (job, queue, product) (
              max by (job, queue, product, outcome) (increase(rfifo_product_trips_total{outcome=~"matched|unfulfilled"}[15m]))
            ) > 0.2
          unless max by (job, queue, product) (rfifo_product_queue_length)
            <= max by (job, queue, product) (rfifo_product_equilibrium_queue_length)
          unless on (job, queue) max by (job, queue) (max_over_time(rfifo_queue_paused[15m])) == 1
        for: 10m
        labels: {severity: critical}
        annotations:
          summary: "The {{ with $labels.product }}{{ . }} {{ end }}line in {{ $labels.queue }} grew by {{ $value }} in 15 minutes while trips got no driver."
          runbook: docs/operate/runbook.md#rfifolinegrowswhiletripsunserved

      - alert: RfifoPlanStale
        expr: |
          max by (job, queue) (rfifo_plan_age_seconds) > 3 * max by (job, queue) (rfifo_plan_interval_seconds)
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "The plan of {{ $labels.queue }} is {{ $value | humanizeDuration }} old."
          runbook: docs/operate/runbook.md#rfifoplanstale

      - alert: RfifoOffersOverdue
        expr: max by (job, queue) (rfifo_overdue_seconds) > 2
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "An offer or trip in {{ $labels.queue }} is {{ $value | humanizeDuration }} past its deadline."
          runbook: docs/operate/runbook.md#rfifooffersoverdue

      - alert: RfifoQueueInterrupted
        expr: max by (job, queue) (increase(rfifo_outage_seconds_total[15m])) > 30
        labels: {severity: warning}
        annotations:
          summary: "No replica reached {{ $labels.queue }} for {{ $value | humanizeDuration }} in all."
          runbook: docs/operate/runbook.md#rfifoqueueinterrupted

      - alert: RfifoWebhookBehind
        expr: max by (job, queue) (rfifo_webhook_lag_seconds) > 10
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "The webhook of {{ $labels.queue }} is {{ $value | humanizeDuration }} behind."
          runbook: docs/operate/runbook.md#rfifowebhookbehind

      # A pause silences the first three alerts, so a forgotten one needs its own.
      - alert: RfifoQueuePaused
        expr: max by (job, queue) (rfifo_queue_paused) == 1
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.queue }} has been paused for over 15 minutes."
          runbook: docs/operate/runbook.md#rfifoqueuepaused
