import type { ChainTask } from '../api/types.ts';
import { mistake, taskIsNoIndex } from '../graph/faults.ts';
import type { Callback, Node } from '../graph/nodes.ts';
import { thrownBy } from './faults.ts';
import type { TaskServices } from './operator.ts';
import type { Place } from './place.ts';

/** What a call gives if it rejected its row. */
export const REJECTED = Symbol('a rejected row');

/** Calls the callbacks of one verb, and gives them the task, which knows the row that they are at. */
export class Caller {
  readonly task: ChainTask<object>;
  private readonly node: Node;
  private row: unknown = undefined;
  private place: Place | undefined = undefined;
  private hasRejected = false;

  /** `refusal` says why these callbacks may not count or reject, if they may not. */
  constructor(node: Node, services: TaskServices, refusal?: string) {
    this.node = node;
    const refuse = (): never => {
      throw mistake(node.site, refusal ?? '');
    };
    const file = (): string | undefined => this.place?.file;
    const task = {
      get file(): string {
        const name = file();
        if (name !== undefined) return name;
        throw mistake(
          node.site,
          'task.file is known only until the first shuffle. Put it in a field with map() before that.',
        );
      },
      side: sideInputsOf(node, services),
      count: refusal ? refuse : services.count,
      status: services.status,
      reject: refusal ? refuse : (reason: string) => this.reject(reason),
    };
    // Arithmetic on the task would give NaN, and so quietly keep or drop every row.
    this.task = Object.defineProperty(task, Symbol.toPrimitive, {
      value: () => {
        throw mistake(node.site, taskIsNoIndex(node.verb));
      },
    });
  }

  /** What `fn` gives for a row, or else `REJECTED`. */
  call(fn: Callback, row: unknown, place: Place): unknown {
    const value = this.invoke(fn, row, place);
    return this.hasRejected ? REJECTED : value;
  }

  /** As `call`, for a verb that still takes what a callback gives after it has rejected. */
  callKeepingValue(fn: Callback, row: unknown, place: Place): unknown {
    const value = this.invoke(fn, row, place);
    return this.hasRejected && (value === undefined || value === null) ? REJECTED : value;
  }

  /** As `call`, for a function that may give a promise. No other call may begin until that has settled. */
  async callAsync(fn: Callback, row: unknown, place: Place): Promise<unknown> {
    try {
      const value = await this.invoke(fn, row, place);
      return this.hasRejected ? REJECTED : value;
    } catch (error) {
      throw thrownBy(this.node, error, row, place);
    }
  }

  private invoke(fn: Callback, row: unknown, place: Place): unknown {
    this.row = row;
    this.place = place;
    this.hasRejected = false;
    try {
      return fn(row, this.task);
    } catch (error) {
      throw thrownBy(this.node, error, row, place);
    }
  }

  private reject(reason: string): never {
    this.hasRejected = true;
    this.place?.account.reject(this.place.line(), String(reason), this.row, this.place.file);
    return undefined as never;
  }
}

function sideInputsOf({ sideInputs }: Node, services: TaskServices): object {
  const side = {};
  for (const [name, node] of Object.entries(sideInputs)) {
    // It loads on first use, and is a plain property from then on.
    const get = (): unknown => Object.defineProperty(side, name, { value: services.sideInput(node) })[name as never];
    Object.defineProperty(side, name, { get, configurable: true, enumerable: true });
  }
  return side;
}
