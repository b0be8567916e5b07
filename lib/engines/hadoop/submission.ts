import type { Plan } from '../../job/plan.ts';
import { stepsOf } from '../../job/steps.ts';
import { underCurrentNames } from '../../hadoop/properties.ts';
import type { Step } from '../../hadoop/step.ts';
import { pathPart } from '../../storage/hadoop/paths.ts';
import type { EngineSettings } from '../engine.ts';
import { Bundle, type Site } from '../cluster/bundle.ts';
import type { HadoopStep } from './flags.ts';
import { placeInputs } from './place-inputs.ts';
import { workerNode } from '../cluster/worker-node.ts';

/** A plan as Hadoop will get it. `run` carries it out and `explain` prints it. */
export interface Submission {
  bundle: Bundle;
  /** The job's own steps, after the conversion if there is one. */
  steps: HadoopStep[];
  /** The folders that hold results and notes. */
  outputs: string[];
  /** The Node program, as tasks call it. */
  node: string;
  /** Makes a step ready to submit. What it ships joins the bundle. */
  prepare(step: HadoopStep): HadoopStep;
  /** The user's name for the file that a map task read, given the task's number and Hadoop's name for its split. */
  inputOf(step: Step, task: number, split: Split | undefined): Split | undefined;
}

export interface Split {
  file: string;
  start?: number;
  length?: number;
}

const DEFAULTS = {
  // Hadoop gives the JVM four fifths of a container, which leaves too little for the script that does the work.
  'mapreduce.job.heap.memory-mb.ratio': '0.5',
  // Every property becomes a variable, and a list of many inputs is longer than a variable may be.
  'stream.jobconf.truncate.limit': '20000',
};
// Some clusters compress by default, and parts are read as text.
const REQUIRED = { 'mapreduce.output.fileoutputformat.compress': 'false' };

/** Without `localScratch` the steps are for pasting, and carry no notes. */
export function submissionOf(plan: Plan, settings: EngineSettings, site: Site, localScratch?: string): Submission {
  const bundle = new Bundle(site);
  const node = workerNode(settings);
  const { files, conversion } = placeInputs(plan, bundle, node.program);
  const given = underCurrentNames(settings.properties);

  const prepare = (step: HadoopStep): HadoopStep => ({
    ...step,
    files: [...step.files, ...node.files].map(({ path, name }) => ({ path: bundle.shipped(path, name), name })),
    properties: {
      'mapreduce.job.name': `mrpipe ${plan.job.name}: ${step.name}`,
      ...DEFAULTS,
      // A task's JVM may have no locale, and would then spoil the name of the input file that it passes on.
      ...(step.inputs.some((path) => /[^ -~]/.test(path)) && { 'mapreduce.map.env.LC_ALL': 'C.UTF-8' }),
      ...given,
      ...REQUIRED,
      ...step.properties,
    },
  });

  const placement = { engine: 'hadoop', scratch: site.folder, node: node.program, localScratch };
  const sizes = new Map(files.map(({ path, size }) => [path, size]));
  const own = stepsOf({ ...plan, files }, { ...placement, notes: localScratch !== undefined }).map((step) => {
    const bytes = step.inputs.reduce((total, path) => total + (sizes.get(path) ?? 0), 0);
    return { ...step, properties: { ...splitting(bytes, plan.splitSize, site), ...step.properties } };
  });

  return {
    bundle,
    steps: [...(conversion ? [conversion.step] : []), ...own].map(prepare),
    outputs: own.map(({ output }) => output),
    node: node.program,
    prepare,
    inputOf(step, task, split) {
      if (conversion && step.output === conversion.step.output) return { file: conversion.files[task].name };
      const read = split && files.find(({ path }) => pathPart(path) === pathPart(split.file));
      if (!read) return split;
      // An offset into a converted copy would mislead.
      const isConverted = conversion && read.path.startsWith(conversion.step.output);
      return isConverted ? { file: read.name } : { ...split, file: read.name };
    },
  };
}

/** Streaming has no upper limit for a split: it aims at a number of tasks, and in local mode goes by the block alone. */
function splitting(bytes: number, splitSize: number | undefined, { tasksRunHere }: Site): Record<string, string> {
  if (splitSize === undefined || bytes === 0) return {};
  return {
    'mapreduce.job.maps': `${Math.ceil(bytes / splitSize)}`,
    'mapreduce.input.fileinputformat.split.minsize': `${splitSize}`,
    ...(tasksRunHere && { 'fs.local.block.size': `${splitSize}` }),
  };
}
