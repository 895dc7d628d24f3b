#!/usr/bin/env bash
# Every command and snippet in the manual.
set -euo pipefail

node tools/run-docs.js
