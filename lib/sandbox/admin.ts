import { statfsSync } from 'node:fs';
import { Failure } from '../base/errors.ts';
import { currentName } from '../hadoop/properties.ts';
import { takeGenericFlags } from '../streaming/command-line.ts';
import { NAME_NODE } from '../streaming/file-systems.ts';
import { type Session, sessionPropertiesOf } from './session.ts';

/** The refusal of a command or an option that Hadoop has and the sandbox does not. */
export function lacking(what: string, known: readonly string[]): Failure {
  return new Failure(`the sandbox does not have ${what.trim()}. It has ${known.join(', ')}.`);
}

export function dfsadmin(args: string[], session: Session): number {
  takeGenericFlags(args);
  if (/^-safemode (get|wait|leave|forceExit)$/i.test(args.join(' '))) session.write('Safe mode is OFF\n');
  else if (args.join(' ') === '-report') {
    const { bsize, blocks, bavail } = statfsSync(session.settings.root);
    session.write(`Configured Capacity: ${bsize * blocks}\nDFS Remaining: ${bsize * bavail}\n\nLive datanodes (1):\n`);
  } else throw lacking(`dfsadmin ${args.join(' ')}`, ['-safemode get|wait|leave', '-report']);
  return 0;
}

export function namenode(args: string[], session: Session): number {
  if (!/^-format( -force| -nonInteractive| -clusterid \S+| \w\S*)*$/i.test(args.join(' '))) {
    throw lacking(`namenode ${args.join(' ')}`, ['-format']);
  }
  session.say('The sandbox has been successfully formatted. Any files in its root were kept.');
  return 0;
}

export async function getconf(args: string[], session: Session): Promise<number> {
  const properties = await sessionPropertiesOf(session, takeGenericFlags(args));
  const [option = '', key = ''] = args;
  const answers: Record<string, string | undefined> = {
    '-confkey': Object.hasOwn(properties, currentName(key)) ? properties[currentName(key)] : undefined,
    '-namenodes': NAME_NODE.split(':')[0],
    '-nnrpcaddresses': NAME_NODE,
  };
  if (!Object.hasOwn(answers, option.toLowerCase())) {
    throw lacking(`getconf ${option}`, ['-confKey', '-namenodes', '-nnRpcAddresses']);
  }
  const answer = answers[option.toLowerCase()];
  if (answer === undefined) throw new Failure(`Configuration ${key} is missing.`, 255);
  session.write(`${answer}\n`);
  return 0;
}
