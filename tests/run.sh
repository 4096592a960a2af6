#!/bin/bash
# Builds rapidcmf and runs its tests, installing Debian packages if need be.
#
# Usage: run.sh [MESON_OPTION...]
#   BUILD            the build folder (default: build)
#   RAPIDCMF_SHARED  a folder with the reference corpus and the FBI's schemas; without it, the
#                    tests that compare against them are skipped
set -euo pipefail
[ -z "${RAPIDCMF_SHARED:-}" ] || RAPIDCMF_SHARED=$(realpath "$RAPIDCMF_SHARED")
cd "$(dirname "$0")/.."
build=${BUILD:-build}

tools/packages.sh build test
again=()
[ ! -f "$build/build.ninja" ] || again=(--reconfigure)
meson setup "${again[@]}" "$build" -Dtests=enabled "$@" >/dev/null ||
    { cat "$build/meson-logs/meson-log.txt"; exit 1; }
ninja --quiet -C "$build"
status=0
meson test -C "$build" --no-rebuild --print-errorlogs || status=$?
python3 tests/summary.py "$build/meson-logs/testlog.json"
exit "$status"
