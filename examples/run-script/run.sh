#!/bin/bash
# Ranks the pages of a web server's log by their visits, in two jobs. It runs as it is on a cluster.
# Usage: run.sh LOG
set -euo pipefail
here=$(dirname "$0")
jar=$(ls "$HADOOP_HOME"/share/hadoop/tools/lib/hadoop-streaming-*.jar)

hadoop fs -rm -r -f pages >/dev/null
hadoop fs -mkdir -p pages/log
hadoop fs -put "$1" pages/log

hadoop jar "$jar" -files "$here/pages.awk" -input pages/log -output pages/visits \
  -mapper 'awk -f pages.awk' -reducer aggregate -numReduceTasks 2 >/dev/null

# Both fields are the key, so that one reducer gets the pages in order of their visits.
hadoop jar "$jar" \
  -D stream.num.map.output.key.fields=2 \
  -D mapreduce.job.output.key.comparator.class=org.apache.hadoop.mapred.lib.KeyFieldBasedComparator \
  -D mapreduce.partition.keycomparator.options='-k2,2nr -k1,1' \
  -input pages/visits -output pages/ranked -mapper cat -reducer 'cut -f1,2' >/dev/null

hadoop fs -cat 'pages/ranked/part-*'
