apiVersion: 1
providers:
  - name: rfifo
    type: file
    options:
      path: /etc/grafana/dashboards
