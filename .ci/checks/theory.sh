#!/usr/bin/env bash
# The theories against EoN's curves on real networks.
set -euo pipefail

node ../shared/check-reference --only 'theory-' -- node dist/node/cli.js
