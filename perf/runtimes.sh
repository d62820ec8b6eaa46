#!/usr/bin/env bash
# Prints MB/s of data on .NET 10, .NET 8 and Mono, whose ratios are in docs/platforms.md. It takes about a minute.
set -euo pipefail
cd "$(dirname "$0")/.."
dotnet8=$(bash .ci/dotnet8)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

dotnet build perf/HammingStream.Runtimes -c Release -v quiet -p:RunAnalyzers=false --artifacts-path "$work" >&2
built=$work/bin/HammingStream.Runtimes/release

echo "| runtime | Packed encode | decode | Framed encode | decode | Archive encode | decode | Unpacked encode | decode | gzip |"
echo "|---|---|---|---|---|---|---|---|---|---|"
dotnet "${built}_net10.0/HammingStream.Runtimes.dll" ".NET 10"
"$dotnet8" "${built}_net8.0/HammingStream.Runtimes.dll" ".NET 8"
mono "${built}_net48/HammingStream.Runtimes.exe" Mono
