import { serviceSuite } from '../../engines/sql/service-suite.ts';
import { checkGolden, TIMEOUT } from '../../engines/sql/support.ts';

serviceSuite({
  engine: 'spark',
  program: 'spark-sql',
  home: 'SPARK_HOME',
  howToGet: 'Run .ci/spark, which installs one, or pip install pyspark.',
});

test(
  'separate executors get the scripts and an earlier step as a side input',
  () => {
    const master = [
      '--master',
      'local-cluster[2,1,1024]',
      '--conf',
      'spark.executor.extraJavaOptions=-XX:TieredStopAtLevel=1',
    ];
    checkGolden('series/similarity-avg-breaks-ties-and-skips-zeros', [
      '--engine',
      'spark',
      '--reducers',
      '3',
      ...master,
    ]);
  },
  TIMEOUT,
);
