groups:
  - name: rfifo-replicas
    rules:
      - alert: RfifoServiceDown
        expr: max by (job) (up{job=~"rfifo.*"}) == 0 or absent(up{job=~"rfifo.*"})
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: No replica answers Prometheus.
          runbook: docs/operate/runbook.md#rfifoservicedown

      - alert: RfifoReplicaDown
        expr: up{job=~"rfifo.*"} == 0 and on (job) max by (job) (up{job=~"rfifo.*"}) == 1
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} does not answer Prometheus."
          runbook: docs/operate/runbook.md#rfiforeplicadown

      # Each replica counts its own replies, so these are summed. Probes are left out.
      - alert: RfifoServerErrors
        expr: |
          sum by (job) (rate(rfifo_http_requests_total{route=~"/v1/.*", status=~"5.."}[5m]))
            / sum by (job) (rate(rfifo_http_requests_total{route=~"/v1/.*"}[5m])) > 0.01
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: "{{ $value | humanizePercentage }} of calls fail with a 5xx."
          runbook: docs/operate/runbook.md#rfifoservererrors

      - alert: RfifoQueueFileInvalid
        expr: rfifo_queue_file_invalid == 1
        for: 2m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} refuses its queue file, and would not start with it."
          runbook: docs/operate/runbook.md#rfifoqueuefileinvalid

      # A new file reaches the replicas one by one.
      - alert: RfifoQueueFileDiffers
        expr: count by (job, queue) (rfifo_queue_file_differs == 1)
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "The rules of {{ $labels.queue }} differ from the queue file of {{ $value }} of the replicas."
          runbook: docs/operate/runbook.md#rfifoqueuefilediffers

  - name: rfifo-redis
    rules:
      - alert: RfifoRedisUnavailable
        expr: count by (job) (rfifo_store_up == 0)
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "{{ $value }} of the replicas can't write to Redis."
          runbook: docs/operate/runbook.md#rfiforedisunavailable

      - alert: RfifoRedisMemoryHigh
        expr: max by (job) (rfifo_store_memory_ratio) > 0.8
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "Redis uses {{ $value | humanizePercentage }} of its maxmemory."
          runbook: docs/operate/runbook.md#rfiforedismemoryhigh

      - alert: RfifoRedisUnsafe
        expr: max by (job) (rfifo_store_unsafe) == 1
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: Redis may evict keys, or keeps no append-only file.
          runbook: docs/operate/runbook.md#rfiforedisunsafe
