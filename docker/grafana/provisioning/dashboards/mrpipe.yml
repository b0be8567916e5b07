# Grafana loads every dashboard in this folder, and looks for new ones every few seconds.
# Each carries its own rows, so no data source is needed.
apiVersion: 1
providers:
  - name: mrpipe
    type: file
    updateIntervalSeconds: 10
    options:
      path: /dashboards
