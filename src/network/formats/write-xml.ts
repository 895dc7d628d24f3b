import { InputError } from '../../base/errors.ts';
import { coordinates } from '../coordinates.ts';
import { nodeLabel } from '../labels.ts';
import type { AttributeColumn, Network } from '../network.ts';
import { quote } from '../wording.ts';
import { edgeLines } from './edge-lines.ts';

const DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n';

/** Replacing a character that XML cannot hold could make two nodes one, so it is refused. */
function escaped(value: string | number | boolean): string {
  const text = String(value);
  if (/[^\P{Cc}\t\n\r\x7f-\x9f]|[\p{Cs}\ufffe\uffff]/u.test(text)) {
    throw new InputError(
      `XML cannot hold the control character in ${quote(text)}. Remove it, or write CSV or a packed file.`,
    );
  }
  return text.replace(/[&<>"\t\n\r\ufeff]/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** Types whose names GraphML and GEXF share. */
function typeOf(column: AttributeColumn): string {
  const values = column.filter((value) => value !== null);
  if (values.every(Number.isSafeInteger)) return 'long';
  if (values.every(Number.isFinite)) return 'double';
  return values.every((value) => typeof value === 'boolean') ? 'boolean' : 'string';
}

function keysOf(columns: ReadonlyMap<string, AttributeColumn> | undefined, prefix: string) {
  return [...(columns ?? [])].map(([name, column], index) => ({
    id: `${prefix}${index}`,
    name: escaped(name),
    type: typeOf(column),
    column,
  }));
}

type Keys = ReturnType<typeof keysOf>;

function edgeKeys({ edgeAttributes, weights }: Network): Keys {
  return keysOf(edgeAttributes, 'e').filter(({ name }) => !(weights && name === 'weight'));
}

function valuesAt(keys: Keys, index: number, element: (id: string, value: string) => string): string {
  return keys.map(({ id, column }) => (column[index] === null ? '' : element(id, escaped(column[index])))).join('');
}

export function* writeGraphml(network: Network): Generator<string> {
  const { weights } = network;
  const keys = { node: keysOf(network.attributes, 'n'), edge: edgeKeys(network) };
  const data = (id: string, value: string | number) => `<data key="${id}">${value}</data>`;
  yield `${DECLARATION}<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n`;
  for (const [owner, list] of Object.entries(keys)) {
    for (const { id, name, type } of list)
      yield `  <key id="${id}" for="${owner}" attr.name="${name}" attr.type="${type}"/>\n`;
  }
  if (weights) yield '  <key id="weight" for="edge" attr.name="weight" attr.type="double"/>\n';
  yield `  <graph edgedefault="${network.directed ? '' : 'un'}directed">\n`;
  for (let node = 0; node < network.nodeCount; node++) {
    yield `    <node id="${escaped(nodeLabel(network, node))}"${closed('node', valuesAt(keys.node, node, data))}`;
  }
  yield* edgeLines(network, escaped, (source, target, arc) => {
    const content = (weights ? data('weight', weights[arc]) : '') + valuesAt(keys.edge, arc, data);
    return `    <edge source="${source}" target="${target}"${closed('edge', content)}`;
  });
  yield '  </graph>\n</graphml>\n';
}

/** GEXF 1.2, which Gephi, networkx and graphology all read. */
export function* writeGexf(network: Network): Generator<string> {
  const { weights } = network;
  const titles = network.attributes.get('label');
  const keys = {
    node: keysOf(network.attributes, 'n').filter(({ name }) => name !== 'label'),
    edge: edgeKeys(network),
  };
  const places = coordinates(network);
  const attvalues = (list: Keys, index: number) => {
    const values = valuesAt(list, index, (id, value) => `<attvalue for="${id}" value="${value}"/>`);
    return values && `<attvalues>${values}</attvalues>`;
  };
  yield `${DECLARATION}<gexf xmlns="http://www.gexf.net/1.2draft" xmlns:viz="http://www.gexf.net/1.2draft/viz" version="1.2">\n`;
  yield `  <graph mode="static" defaultedgetype="${network.directed ? '' : 'un'}directed">\n`;
  for (const [owner, list] of Object.entries(keys)) {
    const declared = list.map(({ id, name, type }) => `      <attribute id="${id}" title="${name}" type="${type}"/>\n`);
    if (list.length) yield `    <attributes class="${owner}">\n${declared.join('')}    </attributes>\n`;
  }
  yield '    <nodes>\n';
  for (let node = 0; node < network.nodeCount; node++) {
    const id = nodeLabel(network, node);
    const placed = places && Number.isFinite(places.x[node] + places.y[node]);
    const position = placed ? `<viz:position x="${places.x[node]}" y="${places.y[node]}" z="0"/>` : '';
    yield `      <node id="${escaped(id)}" label="${escaped(titles?.[node] ?? id)}"${closed('node', attvalues(keys.node, node) + position)}`;
  }
  yield '    </nodes>\n    <edges>\n';
  let edge = 0;
  yield* edgeLines(network, escaped, (source, target, arc) => {
    const weight = weights ? ` weight="${weights[arc]}"` : '';
    return `      <edge id="${edge++}" source="${source}" target="${target}"${weight}${closed('edge', attvalues(keys.edge, arc))}`;
  });
  yield '    </edges>\n  </graph>\n</gexf>\n';
}

function closed(name: string, content: string): string {
  return content ? `>${content}</${name}>\n` : '/>\n';
}
