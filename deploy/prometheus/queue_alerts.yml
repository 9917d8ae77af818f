# Every replica reports the same figures for a queue, so each rule takes their max and never their sum.
# The max comes after the rate: a max of counters would step back when a replica goes, and look like a reset.
groups:
  - name: rfifo-queues
    rules:
      # What riders and drivers met in the last 5 minutes, with nothing taken from the plan. A small product can
      # fail without moving the queue's figures, so a queue with products is judged by each of them.
      - record: rfifo:served_trips:increase5m
        expr: |
          max by (job, queue, product) (increase(rfifo_product_trips_total{outcome="matched"}[5m]))
            - max by (job, queue, product) (increase(rfifo_product_trips_total{outcome="released"}[5m]))
          or on (job, queue)
          max by (job, queue) (increase(rfifo_trips_total{outcome="matched"}[5m]))
            - max by (job, queue) (increase(rfifo_trips_total{outcome="released"}[5m]))

      - record: rfifo:unserved_trips:increase5m
        expr: |
          max by (job, queue, product) (increase(rfifo_product_trips_total{outcome="unfulfilled"}[5m]))
            + max by (job, queue, product) (increase(rfifo_product_abandoned_trips_total[5m]))
          or on (job, queue)
          max by (job, queue) (increase(rfifo_trips_total{outcome="unfulfilled"}[5m]))
            + max by (job, queue) (increase(rfifo_abandoned_trips_total[5m]))

      - record: rfifo:demand:increase5m
        expr: rfifo:served_trips:increase5m + rfifo:unserved_trips:increase5m

      - record: rfifo:line_length:max
        expr: |
          max by (job, queue, product) (rfifo_product_queue_length)
          or on (job, queue) max by (job, queue) (rfifo_queue_length)

      # Whoever came has had a trip, has left or is still in line. That leaves out those whom another product took.
      - record: rfifo:driver_arrivals:increase5m
        expr: |
          rfifo:served_trips:increase5m + (
            max by (job, queue, product) (increase(rfifo_product_driver_departures_total[5m]))
              + max by (job, queue, product) (delta(rfifo_product_queue_length[5m]))
            or on (job, queue)
            max by (job, queue) (increase(rfifo_driver_departures_total[5m]))
              + max by (job, queue) (delta(rfifo_queue_length[5m]))
          )

      # Over about 15 minutes. It is absent while fewer than 10 trips went unserved, as on a quiet night.
      - record: rfifo:unserved_trips:ratio15m
        expr: |
          (avg_over_time(rfifo:unserved_trips:increase5m[10m]) >= 10 / 3) / avg_over_time(rfifo:demand:increase5m[10m])

      # The share of trips served, present only while that is under half of both demand and drivers' arrivals.
      # Drivers stop coming to a hopeless line, so one that would take an hour to clear counts as supply too.
      - record: rfifo:stalled_line_served:ratio5m
        expr: |
          rfifo:served_trips:increase5m / rfifo:demand:increase5m < 0.5
          and (
            rfifo:served_trips:increase5m < rfifo:driver_arrivals:increase5m / 2
            or rfifo:served_trips:increase5m * 12 < min_over_time(rfifo:line_length:max[5m])
          )
          and min_over_time(rfifo:line_length:max[5m]) >= 5
          and rfifo:unserved_trips:ratio15m

      # A line that fills from nothing holds out for the best trips at first, but its matches climb fast.
      - alert: RfifoLineGrowsWhileTripsUnserved
        expr: |
          rfifo:stalled_line_served:ratio5m
          unless rfifo:served_trips:increase5m > 2 * (rfifo:served_trips:increase5m offset 3m) + 5
          unless on (job, queue) max by (job, queue) (max_over_time(rfifo_queue_paused[15m])) == 1
        for: 3m
        labels: {severity: critical}
        annotations:
          summary: "Drivers wait in {{ $labels.queue }}, but only {{ $value | humanizePercentage }} of {{ with $labels.product }}{{ . }} {{ end }}trips get one."
          runbook: docs/operate/runbook.md#rfifolinegrowswhiletripsunserved

      - alert: RfifoDriversShort
        expr: |
          rfifo:unserved_trips:ratio15m > 0.3
          and avg_over_time(rfifo:driver_arrivals:increase5m[10m]) < 2 / 3 * avg_over_time(rfifo:demand:increase5m[10m])
          and rfifo:driver_arrivals:increase5m < 0.8 * rfifo:demand:increase5m
          unless rfifo:stalled_line_served:ratio5m
          unless on (job, queue) max by (job, queue) (max_over_time(rfifo_queue_paused[15m])) == 1
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "Too few drivers come to {{ $labels.queue }}, and {{ $value | humanizePercentage }} of {{ with $labels.product }}{{ . }} {{ end }}trips get none."
          runbook: docs/operate/runbook.md#rfifodriversshort

      # With more trips than drivers some go unserved by design: one in six on the sample queue. More do while a
      # line refills, since a short line holds out for the best. So this spares a line that has halved or doubled
      # within the hour, as long as enough drivers come.
      - alert: RfifoTripsUnfulfilled
        expr: |
          rfifo:unserved_trips:ratio15m > 0.3
          unless (
            max_over_time(rfifo:line_length:max[1h]) >= 2 * min_over_time(rfifo:line_length:max[1h]) + 20
            and rfifo:driver_arrivals:increase5m >= 2 / 3 * rfifo:demand:increase5m
            unless rfifo:stalled_line_served:ratio5m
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

      # Drivers who hold out for another product make the cost of standard trips' drivers look low.
      - alert: RfifoDriverCostOff
        expr: |
          max by (job, queue, product) (rfifo_learned_cost_per_hour)
            / max by (job, queue, product) (rfifo_configured_cost_per_hour) > 2
          or
          max by (job, queue, product) (rfifo_learned_cost_per_hour)
            / max by (job, queue, product) (rfifo_configured_cost_per_hour) < 0.5
            unless on (job, queue, product) (
              max by (job, queue, product) (rfifo_configured_cost_per_hour{product="standard"})
                and on (job, queue) max by (job, queue) (rfifo_configured_cost_per_hour{product!="standard"})
            )
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: 'Drivers of {{ $labels.product }} trips in {{ $labels.queue }} answer as if their time were worth {{ $value | printf "%.2g" }} times driver_cost_per_hour.'
          runbook: docs/operate/runbook.md#rfifodrivercostoff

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

      - alert: RfifoArchiveBehind
        expr: >
          max by (job, queue) (rfifo_archive_lag_seconds)
          > on (job) group_left () (max by (job) (rfifo_archive_interval_seconds) + 300)
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "The archive of {{ $labels.queue }} is {{ $value | humanizeDuration }} behind."
          runbook: docs/operate/runbook.md#rfifoarchivebehind

      - alert: RfifoArchiveBroken
        expr: >
          max by (job, queue) (increase(rfifo_archive_trimmed_events_total[15m])) > 0
          or max by (job, queue) (increase(rfifo_archive_forks_total[15m])) > 0
        labels: {severity: warning}
        annotations:
          summary: "The archive of {{ $labels.queue }} has a new gap or fork."
          runbook: docs/operate/runbook.md#rfifoarchivebroken

      # A pause silences the first four alerts, so a forgotten one needs its own.
      - alert: RfifoQueuePaused
        # The value says what else the pause does. An older replica has only the first metric.
        expr: |
          (max by (job, queue) (rfifo_queue_paused) == 1)
            + max by (job, queue) (rfifo_queue_closed) + 2 * max by (job, queue) (rfifo_queue_frozen)
          or max by (job, queue) (rfifo_queue_paused) == 1
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.queue }} has been paused for over 15 minutes.{{ if or (eq $value 2.0) (eq $value 4.0) }} No driver can join.{{ end }}{{ if gt $value 2.0 }} Absent drivers keep their places.{{ end }}"
          runbook: docs/operate/runbook.md#rfifoqueuepaused
