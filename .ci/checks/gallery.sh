#!/usr/bin/env bash
# Each entry of the gallery at a reduced size, with the effect that its page describes.
set -euo pipefail

node --test-reporter=spec test/gallery/effects.check.js
