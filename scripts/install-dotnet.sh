#!/usr/bin/env bash
# Installs PowerShell as .test-dotnet/bin/pwsh. It brings .NET, a C# compiler and
# Microsoft's WCF client, which test/support/dotnet.ts runs.
set -euo pipefail
folder=${WSIMPORT_TEST_DOTNET:-$(cd "$(dirname "$0")/.." && pwd)/.test-dotnet}

if [[ -x $folder/bin/pwsh ]]; then exit; fi
if ! command -v micromamba >/dev/null; then
  echo "The tests against .NET need micromamba, or a PowerShell 7 at $folder/bin/pwsh." >&2
  exit
fi
micromamba create --yes --quiet --prefix "$folder" --override-channels --channel conda-forge powershell
