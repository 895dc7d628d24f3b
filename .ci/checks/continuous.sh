#!/usr/bin/env bash
# Continuous time against the reference cases, on both backends.
set -euo pipefail

for backend in cpu webgpu; do
  ../shared/check-reference --only 'exact-continuous|peer-continuous' --backend "$backend" -- node dist/node/cli.js
done
