<?xml version="1.0"?>
<configuration>
  <property><name>fs.defaultFS</name><value>hdfs://namenode:8020</value></property>
  <property><name>hadoop.tmp.dir</name><value>/data</value></property>
  <!-- A worker that was stopped should not hold a job up for a quarter of an hour. -->
  <property><name>ipc.client.connect.timeout</name><value>5000</value></property>
  <property><name>ipc.client.connect.max.retries.on.timeouts</name><value>3</value></property>
</configuration>
