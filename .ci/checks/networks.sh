#!/usr/bin/env bash
# The real networks: the reference cases, then the files and flags that those leave out.
set -euo pipefail

node ../shared/check-reference --only 'file-|structure-' -- node dist/node/cli.js

cd ../shared/networks
node --input-type=module - "$OLDPWD" <<'EOF'
import assert from 'node:assert/strict';
import { pathToFileURL } from 'node:url';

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
EOF
