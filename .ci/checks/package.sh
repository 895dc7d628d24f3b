#!/usr/bin/env bash
# Installs the package as a user would, and uses it. This needs the registry, so `npm test` leaves it out.
set -euo pipefail

npx vitest run --mode package
