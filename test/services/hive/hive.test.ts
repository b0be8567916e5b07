import { serviceSuite } from '../../engines/sql/service-suite.ts';

serviceSuite({
  engine: 'hive',
  program: 'hive',
  home: 'HIVE_HOME',
  howToGet: 'Run .ci/hive, which builds an embedded one from Maven.',
});
