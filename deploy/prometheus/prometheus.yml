global:
  scrape_interval: 15s
  evaluation_interval: 15s

rule_files:
  - queue_alerts.yml
  - service_alerts.yml

scrape_configs:
  # Each replica by its own name, never through the proxy. The alerts expect a job that starts with "rfifo".
  - job_name: rfifo
    static_configs:
      - targets: ["rfifo-1:8000", "rfifo-2:8000"]
