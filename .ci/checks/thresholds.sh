#!/usr/bin/env bash
# A threshold through the command line on both backends, an extrapolation, a sweep, and influence on a real network.
set -euo pipefail

folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT

for backend in cpu webgpu; do
  node dist/node/cli.js threshold --network regular:n=2000,k=6 --model sir --time continuous --gamma 1 \
    --effort 0.003 --backend "$backend" --out "$folder/$backend.json" --out "$folder/$backend.svg"
done
node dist/node/cli.js threshold --network lattice:side=32 --model sir --gamma 1 --sizes side=8,16,32 --effort 0.05 \
  --backend cpu --out "$folder/lattice.json"
node dist/node/cli.js sweep --network ba:n=1000,m=3 --model sis --gamma 0.5 --vary beta=0.02:0.2:4 --runs 128 \
  --backend cpu --out "$folder/sweep.csv" --out "$folder/sweep.svg"
node dist/node/cli.js influence --network ../shared/networks/facebook_combined.txt --model sir --beta 0.01 \
  --gamma 0.2 --backend cpu --out "$folder/influence.json" --out "$folder/influence.svg"

node - "$folder" <<'SCRIPT'
const assert = require('node:assert/strict');
const read = (name) => require(`${process.argv[2]}/${name}.json`);
const [cpu, webgpu, lattice, influence] = ['cpu', 'webgpu', 'lattice', 'influence'].map(read);
assert.equal(webgpu.backend.name, 'webgpu');
// 1/(k − 2) holds for large networks, and the peak of a small one is some n^(−1/3) wide.
assert.ok(Math.abs(cpu.threshold.estimate / 0.25 - 1) < 2000 ** (-1 / 3), `${cpu.threshold.estimate} is not 1/4`);
assert.ok(Math.abs(lattice.threshold.estimate - 0.5) < 0.005, `${lattice.threshold.estimate} is not 1/2`);
assert.deepEqual([webgpu.threshold, webgpu.sweep], [cpu.threshold, cpu.sweep]);
assert.deepEqual([influence.runs, influence.nodes.mean.length], [256, 4039]);
assert.ok(influence.correlations.degree > 0.8 && influence.correlations.halves > 0.95);
SCRIPT
