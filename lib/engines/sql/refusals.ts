import { Failure, UsageError } from '../../base/errors.ts';
import { currentName } from '../../hadoop/properties.ts';
import type { Step } from '../../hadoop/step.ts';
import type { EngineSettings } from '../engine.ts';
import type { Dialect } from './dialects.ts';

// These keep Hadoop from changing a script's lines, which TRANSFORM never does.
const NEEDLESS = /^stream\.((map|reduce)\.output|num\.reduce\.output\.key\.fields)$/;
// What only Hadoop streaming would obey.
const STREAMING_ONLY =
  /^(stream\.|map\.output\.key\.|mapreduce\.(partition\.|fieldsel\.|map\.output\.key\.|output\.|job\.output\.))/;

/** Refuses whatever in a step the SQL would not keep. */
export function refuseStep(step: Step, dialect: Dialect): void {
  const property = Object.keys(step.properties).find((name) => !NEEDLESS.test(name));
  const culprit = step.archives.length > 0 ? `the archive ${step.archives[0].path}` : property && `-D ${property}`;
  if (!culprit) return;
  throw new Failure(`step ${step.name} has ${culprit}, which ${dialect.name} cannot express. Use --engine hadoop.`);
}

/** Refuses a setting that would be overridden or ignored. */
export function refuseSettings({ conf, properties }: EngineSettings, dialect: Dialect): void {
  const given = [
    ...Object.keys(conf).map((name) => ['--conf', name]),
    ...Object.keys(properties).map((name) => ['-D', name]),
  ];
  for (const [flag, name] of given) {
    const [current, fixed] = [currentName(name), dialect.settings[name] as string | undefined];
    if ([dialect.reducersSetting, 'mapreduce.job.reduces'].includes(current))
      throw new UsageError(`${flag} ${name} is set for each step. Use --reducers.`);
    if (fixed !== undefined && fixed !== (conf[name] ?? properties[name]))
      throw new UsageError(`${flag} ${name} must be ${fixed} for the result to be right. Leave it out.`);
    if (STREAMING_ONLY.test(current))
      throw new UsageError(`${dialect.name} cannot express ${flag} ${name}. Leave it out, or use --engine hadoop.`);
  }
}
