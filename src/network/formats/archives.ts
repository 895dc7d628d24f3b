import { formatBytes } from '../../base/bytes.ts';
import { LIMITS } from '../limits.ts';
import { quote, quoteList } from '../wording.ts';
import { Bytes, chunksOf, type NamedData } from './bytes.ts';
import { gunzip } from './gzip.ts';
import type { Reading } from './reading.ts';
import { type ZipMember, zipMembers } from './zip.ts';

/** Files that are known by their first bytes, and cannot be read. */
const FOREIGN: [RegExp, string][] = [
  [/^BZh[1-9]1AY&SY/, 'is compressed with bzip2. Unpack it first'],
  [/^\xfd7zXZ/, 'is compressed with xz. Unpack it first'],
  [/^\(\xb5\/\xfd/, 'is compressed with Zstandard. Unpack it first'],
  [/^(7z\xbc\xaf|Rar!\W)/, 'is a 7-Zip or RAR archive. Unpack it first'],
  [/^.{257}ustar(\0| {2}\0)/s, 'is a tar archive. Unpack it, and name the file of edges'],
  [/^\xd0\xcf.\xe0/s, 'is a spreadsheet. Save it as CSV'],
  [/^version https:\/\/git-lfs/, 'is a Git LFS pointer, not the data. Run git lfs pull'],
];
const SIDE_FILE = /\/$|(^|\/)(__MACOSX\/|\.|readme|licen[cs]e|meta\.|gprops\.csv)|\.(html?|pdf|md|bib|png|jpe?g)$/i;

export interface Unwrapped {
  readonly bytes: Bytes;
  /** The nodes.csv beside an edges.csv, as Netzschleuder packs them. */
  readonly nodeTable?: ZipMember;
}

/** Opens a file, takes off its compression, and closes it after `use`. */
export async function withFile<T>(
  source: string | NamedData,
  reading: Reading,
  use: (file: Unwrapped) => Promise<T>,
): Promise<T> {
  const { signal, member } = reading.options;
  const layers = [new Bytes(chunksOf(source), signal)];
  let nodeTable: ZipMember | undefined;
  try {
    for (let bytes = layers[0]; layers.length <= LIMITS.archiveLayers + 1; layers.push(bytes)) {
      const start = String.fromCharCode(...(await bytes.peek(512)));
      if (start.startsWith('\x1f\x8b')) {
        reading.details.push('gzip');
        bytes = new Bytes(gunzip(bytes, reading), signal);
      } else if (start.startsWith('PK\x03\x04') || start.startsWith('PK\x05\x06')) {
        const archive = await bytes.peek(LIMITS.zipBytes + 1);
        if (archive.length > LIMITS.zipBytes) {
          reading.refuse(undefined, `a zip archive may have ${formatBytes(LIMITS.zipBytes)}. Unpack it, or use gzip`);
        }
        const members = zipMembers(archive, reading);
        const chosen = chooseMember(members, reading);
        nodeTable = members.find(
          ({ name }) => name !== chosen.name && name === chosen.name.replace(/edges\.csv$/, 'nodes.csv'),
        );
        reading.details.push('zip');
        reading.name += ` (${chosen.name})`;
        bytes = new Bytes(chosen.open(reading), signal);
      } else {
        for (const [magic, fault] of FOREIGN) if (magic.test(start)) reading.refuse(undefined, `it ${fault}`);
        if (member && !reading.details.includes('zip')) {
          reading.refuse(undefined, '--member has no effect, since this is no zip archive. Leave it out', 'member');
        }
        return await use({ bytes, nodeTable });
      }
    }
    return reading.refuse(undefined, `archives are nested more than ${LIMITS.archiveLayers} deep. Unpack it first`);
  } finally {
    // Not awaited: a pipe that is waiting for input would hold up the error.
    for (const layer of layers) layer.close().catch(() => {});
  }
}

function chooseMember(members: ZipMember[], reading: Reading): ZipMember {
  const wanted = reading.options.member;
  if (members.some(({ name }) => name === 'xl/workbook.xml' || name === 'content.xml')) {
    reading.refuse(undefined, 'it is a spreadsheet. Save it as CSV');
  }
  const files = members.filter(({ name }) => !SIDE_FILE.test(name));
  const tests = wanted
    ? [(name: string) => name === wanted, (name: string) => name.endsWith(`/${wanted}`)]
    : [() => true, (name: string) => /(^|\/)(out\.|edges\.)|\.(edges|mtx|gml|graphml|gexf|net)$/i.test(name)];
  for (const test of tests) {
    const found = (wanted ? members : files).filter(({ name }) => test(name));
    if (found.length === 1) return found[0];
  }
  if (files.length === 0) reading.refuse(undefined, 'the archive holds no network file. Check the download');
  const fault = wanted ? `no single file ${quote(wanted)}` : 'several files';
  const names = quoteList(files.map(({ name }) => name));
  return reading.refuse(undefined, `the archive holds ${fault}. Choose with --member from ${names}`, 'member');
}
