#!/bin/bash
# Builds the harnesses with libFuzzer, ASan and UBSan, and runs them one after another.
#
# Usage: run.sh SECONDS [HARNESS...]
#   BUILD  the build folder (default: build-fuzz). Logs, grown corpora and findings go below it.
set -euo pipefail
seconds=${1:?usage: run.sh SECONDS [HARNESS...]}
shift
cd "$(dirname "$0")/../.."
build=${BUILD:-build-fuzz}
list=tests/fuzz/harnesses.txt
names=${*:-$(cut -d' ' -f1 "$list")}

tools/packages.sh build test lint
again=()
[ ! -f "$build/build.ninja" ] || again=(--reconfigure)
CC=clang meson setup "${again[@]}" "$build" -Dtests=enabled -Dfuzz=true -Doptimization=1 \
    -Db_sanitize=address,undefined -Db_lundef=false \
    -Dc_args='-fsanitize=fuzzer-no-link -fno-sanitize-recover=all' >/dev/null ||
    { cat "$build/meson-logs/meson-log.txt"; exit 1; }

status=0
for name in $names; do
    ninja --quiet -C "$build" "tests/fuzz/fuzz_$name"
    work=$build/runs/$name
    mkdir -p "$work/corpus"
    read -ra words < <(grep "^$name\b" "$list")
    for seed in "tests/fuzz/corpus/$name" "${words[@]:2}"; do
        [ ! -e "$seed" ] || cp -r "$seed" "$work/corpus"
    done
    cat tests/fuzz/words/{values,"${words[1]}"}.dict >"$work/dict"
    if UBSAN_OPTIONS=print_stacktrace=1 "$build/tests/fuzz/fuzz_$name" "$work/corpus" \
        -dict="$work/dict" -max_total_time="$seconds" -max_len=8192 -timeout=20 \
        -artifact_prefix="$work/" 2>"$work/log"; then
        echo "$name: $(tail -n 1 "$work/log")"
    else
        echo "$name: FAILED; see $work/log"
        status=1
    fi
done
exit "$status"
