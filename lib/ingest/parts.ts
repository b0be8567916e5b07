import { appendFileSync } from 'node:fs';
import { join } from 'node:path';

// One HDFS block.
const PART_SIZE = 2 ** 27;
const WRITE_SIZE = 2 ** 18;

/** Appends lines to a file, many at a time. The file appears with its first line. */
export class LineFile {
  size = 0;
  private pending = '';
  private readonly path: string;

  constructor(path: string) {
    this.path = path;
  }

  add(line: string): void {
    this.pending += `${line}\n`;
    this.size += line.length + 1;
    if (this.pending.length >= WRITE_SIZE) this.flush();
  }

  flush(): void {
    if (this.pending !== '') appendFileSync(this.path, this.pending);
    this.pending = '';
  }
}

/** Part files of a bounded size, each under the header. There is always one. */
export class Parts {
  private count = 0;
  private current: LineFile;
  private readonly folder: string;
  private readonly header: string;

  constructor(folder: string, header: string) {
    this.folder = folder;
    this.header = header;
    this.current = this.begin();
  }

  add(line: string): void {
    if (this.current.size + line.length >= PART_SIZE) {
      this.current.flush();
      this.current = this.begin();
    }
    this.current.add(line);
  }

  flush(): void {
    this.current.flush();
  }

  private begin(): LineFile {
    const part = new LineFile(join(this.folder, `part-${String(this.count++).padStart(5, '0')}.csv`));
    part.add(this.header);
    return part;
  }
}
