import type { Properties } from './properties.ts';

export const TEXT_INPUT = 'org.apache.hadoop.mapred.TextInputFormat';
export const KEY_VALUE_INPUT = 'org.apache.hadoop.mapred.KeyValueTextInputFormat';
export const N_LINE_INPUT = 'org.apache.hadoop.mapred.lib.NLineInputFormat';
export const COMBINE_INPUT = 'org.apache.hadoop.mapred.lib.CombineTextInputFormat';

export function inputFormatOf(properties: Properties): string {
  return properties['mapred.input.format.class'] ?? TEXT_INPUT;
}
