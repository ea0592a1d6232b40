#!/usr/bin/env bash
# Builds npm's kerberos package as .test-kerberos/node_modules/kerberos.
# test/support/kerberos.ts finds it there. It needs g++, make and libkrb5-dev.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
folder=${WSIMPORT_TEST_KERBEROS:-$root/.test-kerberos}
version=7.1.0

if [[ $(cat "$folder/installed" 2>/dev/null) == "$version" ]]; then exit; fi
mkdir -p "$folder"
# The package's own install script would download a binary, or else Node's headers.
npm install --prefix "$folder" --ignore-scripts --no-audit --no-fund --no-package-lock --loglevel error "kerberos@$version"
node=$(node --print 'path.resolve(process.execPath, "../..")')
npm explore --prefix "$folder" kerberos -- node-gyp rebuild --loglevel=error --nodedir="$node" >/dev/null
# This file marks an install that ran to its end.
echo "$version" >"$folder/installed"
