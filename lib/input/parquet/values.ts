/** Either numbers and times, with NaN for a null, or the text of cells that are still to be parsed. */
export type Values = Float64Array | string[];

/** Numbers that are left as places in their dictionary, so that each entry is checked once, and not each row. */
export interface Indexed {
  dictionary: Float64Array;
  /** Each is known to lie in the dictionary. */
  indexes: Int32Array;
}

/** One column of some rows. */
export type Vector = Values | Indexed;

export function isIndexed(vector: Vector): vector is Indexed {
  return 'indexes' in vector;
}

export function lengthOf(vector: Vector): number {
  return isIndexed(vector) ? vector.indexes.length : vector.length;
}

export function valueAt(vector: Vector, row: number): number | string {
  return isIndexed(vector) ? vector.dictionary[vector.indexes[row]] : vector[row];
}

export function sliceOf(vector: Vector, from: number, until: number): Vector {
  if (isIndexed(vector)) return { dictionary: vector.dictionary, indexes: vector.indexes.subarray(from, until) };
  return Array.isArray(vector) ? vector.slice(from, until) : vector.subarray(from, until);
}

export function lookUp(dictionary: Float64Array, indexes: Int32Array, output: Float64Array): Float64Array {
  for (let i = 0; i < indexes.length; i++) output[i] = dictionary[indexes[i]];
  return output;
}
