#!/bin/bash
# Checks all C with clang-format and clang-tidy. Usage: lint.sh BUILD_FOLDER
set -euo pipefail
build=$(realpath "$1")
cd "$(dirname "$0")/.."
tools/packages.sh lint

find src tests examples -name '*.[ch]' -print0 | xargs -0 clang-format --dry-run --Werror

# A file that is built into several programs is checked once.
database=$(mktemp -d)
trap 'rm -rf "$database"' EXIT
python3 - "$build/compile_commands.json" >"$database/compile_commands.json" <<'PYTHON'
import json, sys
print(json.dumps(list({entry["file"]: entry for entry in json.load(open(sys.argv[1]))}.values())))
PYTHON
find src tests examples -name '*.c' -print0 |
    xargs -0 -n 8 -P "$(nproc)" clang-tidy -p "$database" --quiet \
        --extra-arg=-Wno-unknown-warning-option 2>&1 |
    { grep -v 'warnings\? generated' || true; }
echo "clang-format and clang-tidy: clean"
