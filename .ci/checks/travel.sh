#!/usr/bin/env bash
# On both airline networks: effective distance beats hops and kilometres, and `origin` finds the source.
set -euo pipefail

scratch=$(mktemp -d)
trap 'rm -r "$scratch"' EXIT
data=../shared/networks
us=(--network "$data/flights-airport.csv" --directed --weight count)
world=(--network "$data/routes.dat" --columns 3,5 --directed --weight rows
  --nodes "$data/airports.dat" --node-columns key=5,latitude=7,longitude=8)

run() { node dist/node/cli.js run --model sir --beta 0.5 --gamma 0.2 "$@" >/dev/null; }
origin() { node dist/node/cli.js origin "$@" >/dev/null; }

run "${us[@]}" --travel 0.27 --mobility 0.006 --infected-nodes ABQ --until 200 --runs 32 --backend cpu \
  --out "$scratch/us.json" --table arrivals --out "$scratch/us.csv"
run "${world[@]}" --travel 100 --infected-nodes MEX --until 200 --runs 16 --backend cpu \
  --out "$scratch/world.json" --table arrivals --out "$scratch/world.csv"
origin "${us[@]}" --arrivals "$scratch/us.csv" --out "$scratch/us-origin.json"
# The first 100 arrivals; then every 20th place without the source, which is hard to tell from the airports that feed it.
awk -F, 'NR > 1 && $2 != "" { print $1 "," $2 }' "$scratch/world.csv" | LC_ALL=C sort -t, -k2,2g | sed -n 1,100p >"$scratch/some.csv"
awk -F, 'NR % 20 == 1 && $1 != "MEX"' "$scratch/world.csv" >"$scratch/withheld.csv"
origin "${world[@]}" --arrivals "$scratch/withheld.csv" --top 10 --out "$scratch/withheld.json"
origin "${world[@]}" --arrivals "$scratch/some.csv" --out "$scratch/world-origin.json"
for backend in cpu webgpu; do
  run "${us[@]}" --travel 0.27 --infected-nodes ABQ --initial-cases 1e5 --until 20 --runs 4 --backend "$backend" \
    --out "$scratch/$backend.json"
done

node --input-type=module - "$scratch" <<'END'
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';

const read = (name) => JSON.parse(readFileSync(`${process.argv[2]}/${name}.json`, 'utf8'));
for (const [name, source, rivals] of [['us', 'ABQ', ['hops']], ['world', 'MEX', ['hops', 'geographicDistance']]]) {
  const { fits } = read(name).travel;
  const [first] = read(`${name}-origin`).candidates;
  const figures = ['effectiveDistance', ...rivals].map((distance) => `${distance} ${fits[distance].rSquared.toFixed(3)}`);
  console.log(`${name}: R² of ${figures.join(', ')}; likeliest origin ${first.place}`);
  for (const rival of rivals) assert.ok(fits.effectiveDistance.rSquared > fits[rival].rSquared, `${name}: ${rival}`);
  assert.equal(first.place, source);
}
assert.ok(read('withheld').candidates.some(({ place }) => place === 'MEX'));
assert.equal(read('webgpu').checksum, read('cpu').checksum);
assert.deepEqual(read('webgpu').travel, read('cpu').travel);
END
