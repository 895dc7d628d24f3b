#!/usr/bin/env bash
# The real networks: the reference cases, then the files and flags that those leave out.
set -euo pipefail

node ../shared/check-reference --only 'file-|structure-' -- node dist/node/cli.js

cd ../shared/networks
node --input-type=module - "$OLDPWD" <<'EOF'
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { gunzipSync } from 'node:zlib';

const { describeNetwork, findNode, loadNetwork } = await import(pathToFileURL(`${process.argv[2]}/dist/node/index.js`));

const cases = [
  ['polblogs.gml.zip', {}, { nodes: 1490, edges: 19022, directed: true, isolatedNodes: 266, largestComponent: 1222 }],
  ['polblogs.gml.zip', { directed: false }, { edges: 16715 }],
  ['ca-GrQc.txt', { largestComponent: true }, { nodes: 4158, components: 1 }],
  ['email-Eu-core.txt.gz', { directed: true }, { edges: 25571 - 642 }],
  ['routes.dat', { columns: '3,5' }, { nodes: 3425, edges: 19256, largestComponent: 3397 }],
  ['flights-airport.csv', { directed: true, weight: 'count' }, { edges: 5366, totalWeight: 7009728 }],
  ['primaryschool.csv.gz', { weight: 'count', nodes: 'primaryschool_metadata.txt' }, { totalWeight: 125773 }],
  ['workplace_InVS15_tij.dat.gz', { weight: 'count' }, { nodes: 217, totalWeight: 78249 }],
  ['workplace_InVS15_tij.dat.gz', { nodes: 'workplace_InVS15_metadata.txt', addNodes: true }, { nodes: 232 }],
  ['out.sociopatterns-infectious', { weight: 'rows' }, { totalWeight: 17298, directed: false }],
  ['copenhagen_sms/edges.csv', { nodes: 'copenhagen_sms/nodes.csv' }, { attributes: ['id', 'female', 'x', 'y'] }],
  ['copenhagen_sms/edges.csv', { directed: true, weight: 'count' }, { edges: 1303, totalWeight: 24333 }],
  ['sp_school_day1.gexf.gz', { weight: 'duration' }, { attributes: ['x', 'y', 'classname', 'gender'] }],
  ['miserables.json', { weight: 'value' }, { totalWeight: 820, attributes: ['group'] }],
  ['USAir97.net', { weight: 'weight' }, { directed: false, edges: 2126 }],
];
for (const [file, options, expected] of cases) {
  const found = describeNetwork((await loadNetwork(file, options)).network);
  for (const [name, value] of Object.entries(expected)) assert.deepEqual(found[name], value, `${file}: ${name}`);
}

const airports = { nodes: 'airports.dat', nodeColumns: 'key=5,name=2,latitude=7,longitude=8' };
const { network } = await loadNetwork('routes.dat', { columns: '3,5', directed: true, weight: 'rows', ...airports });
assert.equal(network.edgeCount, 37595 - 1);
assert.equal(network.attributes.get('latitude').filter((value) => value === null).length, 163);
assert.match(network.attributes.get('name')[findNode(network, 'NAN')], /^Nadi/);

await assert.rejects(loadNetwork('routes.dat'), /--columns/);
await assert.rejects(loadNetwork('broken/soc-Epinions1.txt.gz'), /cut short/);
console.log(`ok ${cases.length + 3} more readings of the real networks`);

// The same files, saved as people save them, must give the same rows and weights.
const anyFile = {
  'UTF-16': (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
  'bare CR and blank rows': (text) => `\n${text}`.replaceAll('\n', '\r\r'),
  capitals: (text) => (/^[<{]/.test(text) ? text : text.toUpperCase()),
};
const eachRow = (change) => (text) => text.replace(/^[^#%\n].*/gm, (row) => change(row.trim().split(/[\s,]+/)));
const top = /^[#% ]*(.*)/;
const anyTable = {
  semicolons: eachRow((cells) => cells.join(';').replaceAll('.', ',')),
  quotes: eachRow((cells) => `"${cells.join('","')}"`),
  'trailing separators': eachRow((cells) => `${cells.join(',')},,`),
  title: (text) => `Network data, as of 3 May\n\n${text}`,
};
const withHeader = {
  'header in a comment': (text) => text.replace(top, '% $1'),
  'header with tabs': (text) => text.replace(top, (_, names) => names.replaceAll(',', '\t')),
};
const saved = [
  [anyFile, ['power.gml'], ['USAir97.net', 'weight'], ['openflights_usa.graphml.gz'], ['miserables.json', 'value']],
  [{ ...anyFile, ...anyTable }, ['ca-GrQc.txt'], ['out.sociopatterns-infectious'], ['adjmat1.csv'], ['ca-netscience.mtx']],
  [{ ...anyFile, ...anyTable }, ['workplace_InVS15_tij.dat.gz', 'count'], ['primaryschool.csv.gz', 'count']],
  [{ ...anyFile, ...anyTable, ...withHeader }, ['flights-airport.csv', 'count'], ['copenhagen_sms/edges.csv', 'count']],
];
const rowsOf = ({ network: { offsets, neighbours, weights } }) => [offsets, neighbours, weights];
for (const [ways, ...files] of saved) {
  for (const [file, weight] of files) {
    const expected = rowsOf(await loadNetwork(file, { weight }));
    const text = String(file.endsWith('.gz') ? gunzipSync(readFileSync(file)) : readFileSync(file)).replaceAll('\r', '');
    for (const [way, save] of Object.entries(ways)) {
      const name = `${file} with ${way}`;
      assert.deepEqual(rowsOf(await loadNetwork({ name, data: save(text) }, { weight })), expected, name);
    }
  }
}
console.log('ok the real networks, saved in other ways');
EOF
