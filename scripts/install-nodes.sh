#!/usr/bin/env bash
# Installs the other versions of Node that tests run, as .test-nodes/<version>/bin/node.
# test/support/nodes.ts finds them there.
set -euo pipefail
folder=${WSIMPORT_TEST_NODES:-$(cd "$(dirname "$0")/.." && pwd)/.test-nodes}

# 20.1 is the oldest Node 20 that conda-forge builds.
for version in 20.1 24; do
  prefix=$folder/$version
  if "$prefix/bin/node" --version >/dev/null 2>&1; then continue; fi
  if command -v micromamba >/dev/null; then
    micromamba create --yes --quiet --prefix "$prefix" --override-channels --channel conda-forge "nodejs=$version"
  else
    npm install --prefix "$prefix" --no-audit --no-fund --no-package-lock "node@$version"
    ln -sfn node_modules/node/bin "$prefix/bin"
  fi
  "$prefix/bin/node" --version
done
