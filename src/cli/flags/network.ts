import { NETWORK_FORMATS, networkOptionsSchema } from '../../network/options.ts';
import type { Flag } from '../command.ts';

const { separator, decimal } = networkOptionsSchema.shape;

const under = (group: string, flags: Flag[]) =>
  flags.map((flag) => ({ ...flag, field: `network.${flag.field}`, group }));

/** The network, and how to read it. */
export const networkFlags: Flag[] = [
  ...under('Network:', [
    {
      flags: '--network <source>',
      field: 'source',
      description: 'a file, - for standard input, or a generator such as ba:n=1e4,m=5',
    },
    {
      flags: '--directed',
      field: 'directed',
      description: 'infection follows source to target (default: as the file declares)',
    },
    { flags: '--undirected', field: 'directed', value: false, description: 'infection follows every edge both ways' },
    {
      flags: '--weight <column>',
      field: 'weight',
      description: 'use edge weights: a column\'s name or number, or "rows" to count each pair\'s rows',
    },
    {
      flags: '--largest-component',
      field: 'largestComponent',
      description: 'keep only the largest connected component',
    },
    { flags: '--nodes <file>', field: 'nodes', description: 'join a table of node attributes' },
    {
      flags: '--node-columns <list>',
      field: 'nodeColumns',
      description: 'its key column, and those to keep: 5, or key=5,name=2,latitude=7',
    },
    { flags: '--add-nodes', field: 'addNodes', description: 'make isolated nodes of its rows that no edge names' },
  ]),
  ...under('Reading a network file (all detected unless given):', [
    { flags: '--format <format>', field: 'format', choices: NETWORK_FORMATS, description: 'the kind of file' },
    {
      flags: '--columns <list>',
      field: 'columns',
      description: 'the columns of an edge table: 3,5 or from,to or t,i,j',
    },
    { flags: '--header', field: 'header', description: 'the first row names the columns' },
    { flags: '--no-header', field: 'header', value: false, description: 'the first row is data' },
    {
      flags: '--separator <name>',
      field: 'separator',
      choices: separator.unwrap().options,
      description: 'between cells',
    },
    { flags: '--decimal <mark>', field: 'decimal', choices: decimal.unwrap().options, description: 'in weights' },
    { flags: '--encoding <name>', field: 'encoding', description: 'of the text, such as shift_jis' },
    { flags: '--member <name>', field: 'member', description: 'the file to read from an archive that holds several' },
  ]),
];
