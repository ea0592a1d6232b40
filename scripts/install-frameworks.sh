#!/usr/bin/env bash
# Installs the packages of each project in fixtures/projects, as
# .test-frameworks/<project>/node_modules. test/support/projects.ts finds them there.
# Run install-nodes.sh first, since most of these packages need a newer Node than 20.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
folder=${WSIMPORT_TEST_FRAMEWORKS:-$root/.test-frameworks}
export PATH=${WSIMPORT_TEST_NODES:-$root/.test-nodes}/24/bin:$PATH
export DO_NOT_TRACK=1 NEXT_TELEMETRY_DISABLED=1

for manifest in "$root"/fixtures/projects/*/package.json; do
  prefix=$folder/$(basename "$(dirname "$manifest")")
  if cmp --silent "$manifest" "$prefix/installed.json"; then continue; fi
  mkdir -p "$prefix"
  cp "$manifest" "$prefix/package.json"
  npm install --prefix "$prefix" --no-audit --no-fund --no-package-lock --loglevel error
  # This copy marks an install that ran to its end.
  cp "$manifest" "$prefix/installed.json"
done
