import { Option } from 'commander';
import { InputError } from '../base/errors.ts';
import { NETWORK_FORMATS, type NetworkOptions, networkOptionsSchema } from '../network/options.ts';

/** The flags that say how to read `--network`. Each fills the option of the same name. */
export function networkFlags(): Option[] {
  return [
    new Option('--directed', 'infection follows source to target (default: as the file declares)'),
    new Option('--undirected', 'infection follows every edge both ways'),
    new Option('--weight <column>', 'use edge weights: a column name or number, "weight", or "rows" to count rows'),
    new Option('--largest-component', 'keep only the largest connected component'),
    new Option('--nodes <file>', 'join a table of node attributes'),
    new Option('--node-columns <list>', 'its key column and those to keep: 5, or key=5,name=2,latitude=7'),
    new Option('--format <format>', 'override the detected format').choices(NETWORK_FORMATS),
    new Option('--columns <list>', 'the columns of an edge table: 3,5 or from,to or t,i,j'),
    new Option('--header', 'the first row names the columns'),
    new Option('--no-header', 'the first row is an edge'),
    new Option('--separator <name>', 'between cells').choices(networkOptionsSchema.shape.separator.unwrap().options),
    new Option('--decimal <mark>', 'in weights').choices(networkOptionsSchema.shape.decimal.unwrap().options),
    new Option('--encoding <name>', 'of the text, if not UTF-8, UTF-16 or Windows-1252'),
    new Option('--member <name>', 'the file to read from an archive that holds several'),
  ];
}

/** The reading options among a command's parsed flags; those not given are left out. */
export function networkOptionsOf(flags: Record<string, unknown>): NetworkOptions {
  if (flags.directed && flags.undirected) throw new InputError('Give --directed or --undirected, not both.');
  const values: Record<string, unknown> = flags.undirected ? { ...flags, directed: false } : flags;
  const given = Object.keys(networkOptionsSchema.shape).filter((name) => values[name] !== undefined);
  return Object.fromEntries(given.map((name) => [name, values[name]]));
}
