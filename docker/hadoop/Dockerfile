# It needs Hadoop in /opt/hadoop, JAVA_HOME, and a user named hadoop. Tags before 3.5.0 are too old for Node.
ARG HADOOP_IMAGE=apache/hadoop:3.5.0
# It needs /usr/local/bin/node, built for glibc.
ARG NODE_IMAGE=node:22-bookworm-slim

FROM ${NODE_IMAGE} AS node

FROM ${HADOOP_IMAGE}
USER root
COPY --from=node /usr/local/bin/node /usr/local/bin/node
COPY . /opt/mrpipe/
RUN node --version \
 && chmod -R a+rX /opt/mrpipe && chmod a+x /opt/mrpipe/start /opt/mrpipe/healthy \
 && cp /opt/hadoop/etc/hadoop/log4j.properties /opt/mrpipe/conf/ \
 && ln -s /opt/hadoop/share/hadoop/tools/lib/hadoop-streaming-*[0-9].jar /opt/mrpipe/hadoop-streaming.jar \
 && test -f /opt/mrpipe/hadoop-streaming.jar \
 && mkdir -p /data && chown hadoop /data

ENV HADOOP_HOME=/opt/hadoop \
    HADOOP_MAPRED_HOME=/opt/hadoop \
    HADOOP_CONF_DIR=/opt/mrpipe/conf \
    HADOOP_LOG_DIR=/data/logs \
    HADOOP_HEAPSIZE_MAX=512m \
    LANG=C.UTF-8 \
    PATH=/opt/hadoop/bin:${PATH}
USER hadoop
WORKDIR /tmp
# The base image's own entry point rewrites the configuration from variables.
ENTRYPOINT ["/opt/mrpipe/start"]
