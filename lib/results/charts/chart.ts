import type { ResultColumn } from '../../protocol/columns.ts';
import type { Manifest } from '../manifest.ts';

/** A picture of a result, as plain data. The report and the Grafana dashboard each draw it in their own way. */
export type Chart = Ranking | Columns | Lines | HeatMap;

/** A row by column name. */
export type NamedRow = Record<string, string>;

/** Makes a job's charts from one pass over all of its rows, of which there may be none. */
export type Recipe = (rows: AsyncIterable<NamedRow>, options: Record<string, unknown>) => Promise<Chart[]>;

export type RecipeFinder = (manifest: Manifest) => Promise<Recipe>;

export interface Measure {
  name: string;
  unit?: '%' | '$';
}

export interface Axis {
  name: string;
  labels: string[];
}

interface Figure {
  title: string;
  measure: Measure;
  /** What was left out or rescaled. */
  notes: string[];
}

/** Things from the top down. */
export interface Ranking extends Figure {
  kind: 'ranking';
  axis: Axis;
  values: number[];
  /** More about each, for its tooltip. */
  details: string[];
  /** A bar's length means something only from zero, so the other two are drawn as dots. */
  scale: 'from-zero' | 'log' | 'close-up';
}

/** A bar for each of some periods or counts, from left to right. */
export interface Columns extends Figure {
  kind: 'columns';
  axis: Axis;
  values: (number | null)[];
}

export interface Lines extends Figure {
  kind: 'lines';
  axis: Axis;
  /** When each label starts, in milliseconds, if the labels are periods. */
  times?: number[];
  series: Series[];
  scale: 'linear' | 'log';
  /** The part of the scale to show, where a few values would flatten all the rest. */
  range?: [number, number];
}

export interface HeatMap extends Figure {
  kind: 'heat-map';
  axis: Axis;
  rowName: string;
  /** Where the colours stop, if a few cells would leave all the rest pale. */
  ceiling?: number;
  /** A row of the map each, from the top down. */
  series: Series[];
}

/** A value for each of the axis's labels. */
export interface Series {
  name: string;
  values: (number | null)[];
}

/** A whole number that gives a row's place in an order. PageRank's `rank` is a decimal, and so is not one. */
export function isPlace({ name, type }: ResultColumn): boolean {
  return (
    type === 'integer' &&
    /(^|_)(rank|ranking|place|position|pos|no|nr|row|index)$|[a-z](Rank|Place|Position)$/.test(
      name.replace(/^./, (first) => first.toLowerCase()),
    )
  );
}

/** A number whose size means something, as that of a place, a year or an id does not. */
export function isMeasure(column: ResultColumn): boolean {
  const { name, type } = column;
  if (type !== 'integer') return type === 'decimal';
  return !isPlace(column) && !/(^|_)(id|year|zip|code)$/i.test(name) && !/[a-z](Id|ID|Year|Code)$/.test(name);
}
