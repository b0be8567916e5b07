import { Failure } from '../../base/errors.ts';
import { counted } from '../../base/numbers.ts';
import { decompressed } from '../../codecs/codecs.ts';
import { localCopy, temporaryCopy } from '../bytes/rereading.ts';
import type { Files } from '../folders/files.ts';
import { refuseTables } from '../folders/screen.ts';
import type { Content, Format, Sniffer, SniffRequest } from '../format.ts';
import type { Layout, MembersLayout, ZipLayout } from '../layout.ts';
import { refuseWorkbook } from '../text/foreign.ts';
import type { Archive } from './archive.ts';
import { inMember, layoutOfMember, readTagged, tagged } from './members.ts';

// eslint-disable-next-line no-control-regex -- signatures are binary
const SIGNATURE = /^PK(?:\x03\x04|\x05\x06)/;

/** An archive's members are in the other formats, whose list holds this one, and so is handed to it. */
interface Formats {
  formatOf: (layout: Layout) => Format;
  snifferOf: (files: Files, request: Omit<SniffRequest, 'name'>) => Sniffer;
}

/** A zip of data files, each with a layout of its own, and the form that it is converted to. */
export function zipFormats({ formatOf, snifferOf }: Formats): {
  zip: Format<ZipLayout>;
  members: Format<MembersLayout>;
} {
  const common = {
    describe: ({ members, layouts }: ZipLayout | MembersLayout): string =>
      `zip of ${counted(members.length, 'file')}, the first: ${formatOf(layouts[0]).describe(layouts[0])}`,
    columnsOf(layout: ZipLayout | MembersLayout): Record<string, string> {
      const all = layout.members.map(({ constants = {} }, index) => {
        const own = layoutOfMember(layout, index);
        return {
          ...formatOf(own).columnsOf(own),
          ...Object.fromEntries(Object.entries(constants).map(([field, text]) => [field, `the text ${text}`])),
        };
      });
      return Object.fromEntries(
        Object.entries(all[0]).filter(([field]) => all.every((each) => Object.hasOwn(each, field))),
      );
    },
  };

  const zip: Format<ZipLayout> = {
    ...common,
    recognises: ({ head, compression }) => compression === 'none' && SIGNATURE.test(head.toString('latin1', 0, 4)),
    async sniff(content, request) {
      const { name, place } = request;
      refuseWorkbook(content.head, name);
      if (place?.isMember)
        throw new Failure(`${name} is a zip archive inside another. Unpack the outer one first (unzip).`);
      const root = place?.path ?? name;
      const { archive, close } = await opened(content, name, root);
      try {
        const { data, leftOut } = archive.list();
        if (data.length === 0)
          throw new Failure(`${name} is a zip archive with no data files. Check what it holds (unzip -l).`);
        const files = data.map((member) => ({ path: `${root}/${member}`, name: `${name}/${member}` }));
        const inside = {
          entries: (folder: string) => (`${folder}/`.startsWith(`${root}/`) ? archive.entries(folder) : []),
        };
        await refuseTables(files, [root], inside);
        const sniff = snifferOf(archive, request);
        const [layouts, members] = [new Map<string, number>(), [] as ZipLayout['members']];
        for (const [index, file] of files.entries()) {
          const { constants, ...layout } = await sniff(file);
          const key = JSON.stringify(layout);
          if (!layouts.has(key)) layouts.set(key, layouts.size);
          members.push({ name: data[index], layout: layouts.get(key) as number, constants });
        }
        return {
          format: 'zip',
          compression: 'none',
          layouts: [...layouts.keys()].map((key) => JSON.parse(key) as Layout),
          members,
          leftOut,
        };
      } finally {
        close();
      }
    },
    canCut: () => false,
    isLineSafe: () => false,

    async *readSplit({ path, name, layout }, reading) {
      const { archive, close } = await opened({ localPath: path }, name);
      try {
        for (const [index, { name: member }] of layout.members.entries()) {
          const own = layoutOfMember(layout, index);
          const [format, portion] = [
            formatOf(own),
            { name: `${name}/${member}`, layout: own, extent: 'whole' } as const,
          ];
          const content = decompressed(archive.read(`/${member}`), own.compression, portion.name);
          if (format.readStream) {
            yield* format.readStream(content, portion, inMember(reading, member));
            continue;
          }
          const copy = await temporaryCopy(content);
          try {
            yield* format.readSplit({ ...portion, path: copy.path }, inMember(reading, member));
          } finally {
            copy.remove();
          }
        }
      } finally {
        close();
      }
    },

    async *convert(file, selection) {
      const { archive, close } = await opened(file, file.name);
      try {
        for (const [index, { name: member }] of file.layout.members.entries()) {
          const [name, layout] = [`${file.name}/${member}`, layoutOfMember(file.layout, index)];
          const open = (): AsyncIterable<Buffer> => decompressed(archive.read(`/${member}`), layout.compression, name);
          yield* tagged(formatOf(layout).convert({ name, layout, open }, selection), index);
        }
      } finally {
        close();
      }
    },
    convertedLayout: ({ layouts, members }) => ({
      ...{ format: 'members', compression: 'none', members },
      layouts: layouts.map((layout) => formatOf(layout).convertedLayout(layout)),
    }),
  };

  const neverStored = (): never => {
    throw new Error('a converted archive is only ever read as lines');
  };
  const members: Format<MembersLayout> = {
    ...common,
    ...{ recognises: () => false, sniff: neverStored, readSplit: neverStored, convert: neverStored },
    ...{ canCut: () => false, isLineSafe: () => true, convertedLayout: (layout) => layout },
    readStream: (chunks, portion, reading) => readTagged(chunks, portion, reading, formatOf),
  };
  return { zip, members };
}

/** A zip lists its members at its end, so one that is not a local file is copied first. */
async function opened(
  file: Partial<Pick<Content, 'localPath' | 'open'>>,
  name: string,
  root?: string,
): Promise<{ archive: Archive; close: () => void }> {
  const { Archive } = await import('./archive.ts');
  const { path, remove } = await localCopy(file as Pick<Content, 'localPath' | 'open'>);
  try {
    const archive = await Archive.open(path, name, root);
    const close = (): void => {
      archive.close();
      remove();
    };
    return { archive, close };
  } catch (error) {
    remove();
    throw error;
  }
}
