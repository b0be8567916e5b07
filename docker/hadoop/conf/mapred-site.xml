<?xml version="1.0"?>
<configuration>
  <property><name>mapreduce.framework.name</name><value>yarn</value></property>
  <property><name>mapreduce.jobhistory.address</name><value>historyserver:10020</value></property>
  <property><name>mapreduce.jobhistory.webapp.address</name><value>historyserver:19888</value></property>
  <property><name>yarn.app.mapreduce.am.resource.mb</name><value>1024</value></property>
  <property><name>yarn.app.mapreduce.am.command-opts</name><value>-Xmx640m</value></property>
  <!-- On a small cluster, reducers that start early take the room that the mappers need. -->
  <property><name>mapreduce.job.reduce.slowstart.completedmaps</name><value>1.0</value></property>
  <!-- Small jobs spend most of their time waiting to be asked. -->
  <property><name>yarn.app.mapreduce.am.scheduler.heartbeat.interval-ms</name><value>250</value></property>
  <property><name>mapreduce.client.progressmonitor.pollinterval</name><value>500</value></property>
  <property><name>mapreduce.client.completion.pollinterval</name><value>500</value></property>
</configuration>
