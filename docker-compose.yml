# HDFS and YARN with Node on every worker:  docker compose up --detach --scale nodemanager=2
# MongoDB and Grafana as well:              docker compose --profile results up --detach
# Nothing here asks for a password, so every port is published on 127.0.0.1 only.

# Each service gets its own tag for the same layers, so that no two builds write one tag and nothing tries to pull it.
x-hadoop: &hadoop
  build:
    context: docker/hadoop
    args:
      HADOOP_IMAGE: ${MRPIPE_HADOOP_IMAGE:-apache/hadoop:3.5.0}
      NODE_IMAGE: ${MRPIPE_NODE_IMAGE:-node:22-bookworm-slim}
  # Reaps the tasks' orphans.
  init: true

x-health: &health
  interval: 10s
  timeout: 20s
  retries: 6
  start_period: 10m

services:
  namenode:
    <<: *hadoop
    command: namenode
    hostname: namenode
    labels: { mrpipe.role: namenode }
    ports: ['127.0.0.1:9870:9870']
    volumes: ['namenode:/data']
    healthcheck: { <<: *health, test: [CMD, /opt/mrpipe/healthy, namenode] }

  datanode:
    <<: *hadoop
    command: datanode
    hostname: datanode
    labels: { mrpipe.role: datanode }
    volumes: ['datanode:/data']
    healthcheck: { <<: *health, test: [CMD, /opt/mrpipe/healthy, datanode] }

  # mrpipe submits its jobs from this container.
  resourcemanager:
    <<: *hadoop
    command: resourcemanager
    hostname: resourcemanager
    labels: { mrpipe.role: resourcemanager }
    ports: ['127.0.0.1:8088:8088']
    healthcheck: { <<: *health, test: [CMD, /opt/mrpipe/healthy, resourcemanager] }

  # It has no host name, port or volume of its own, so that it can be scaled.
  nodemanager:
    <<: *hadoop
    command: nodemanager
    labels: { mrpipe.role: nodemanager }
    healthcheck: { <<: *health, test: [CMD, /opt/mrpipe/healthy, nodemanager] }

  # A client that misses the last seconds of a job asks this server how it ended.
  historyserver:
    <<: *hadoop
    command: historyserver
    hostname: historyserver
    labels: { mrpipe.role: historyserver }
    ports: ['127.0.0.1:19888:19888']
    healthcheck: { <<: *health, test: [CMD, /opt/mrpipe/healthy, historyserver] }

  mongodb:
    # MongoDB 8's allocator crashes on Linux 6.19 (SERVER-121912) unless the tunable turns its per-CPU caches off.
    # Later builds of 8.0 refuse to start on that kernel.
    image: ${MRPIPE_MONGODB_IMAGE:-mongo:8.0.20}
    environment: { GLIBC_TUNABLES: glibc.pthread.rseq=1 }
    profiles: [results]
    ports: ['127.0.0.1:27017:27017']
    volumes: ['mongodb:/data/db']

  grafana:
    image: ${MRPIPE_GRAFANA_IMAGE:-grafana/grafana:12.1.0}
    profiles: [results]
    ports: ['127.0.0.1:3000:3000']
    environment:
      GF_AUTH_ANONYMOUS_ENABLED: 'true'
      GF_AUTH_ANONYMOUS_ORG_ROLE: Viewer
      GF_ANALYTICS_REPORTING_ENABLED: 'false'
    volumes:
      - ./docker/grafana/provisioning/dashboards:/etc/grafana/provisioning/dashboards:ro
      - ${MRPIPE_DASHBOARDS:-./docker/grafana/dashboards}:/dashboards:ro

# Fixed names, so that the data is found again from whichever folder or install the cluster is started.
volumes:
  namenode: { name: mrpipe-namenode }
  datanode: { name: mrpipe-datanode }
  mongodb: { name: mrpipe-mongodb }

networks:
  # Compose's own name would put an underscore in host names, which Java's URIs refuse.
  default: { name: mrpipe }
