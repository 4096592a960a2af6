#!/usr/bin/env python3
"""Measures `rapidcmf show` on ANSI/NIST transactions of 200 MB, and fails above 16 MB of memory.

Usage: read_transaction.py PATH_TO_RAPIDCMF (a release build). Needs GNU time. The peers only pass
over the same bytes: cat, and for the e-mail, base64 -d.
"""

import base64
import json
import random
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "cli"))

from nist_support import (  # noqa: E402
    DNA, DOD_HEADER, FBI_ARREST, Record, binary, tagged, transaction,
)  # fmt: skip

SIZE = 200_000_000
LIMIT_MB = 16
RUNS = 3


def images() -> list[Record]:
    image = random.Random(1).randbytes(SIZE // 40)
    prints = [binary(4, idc, image) for idc in range(1, 21)]
    faces = [tagged(10, idc, {}, b"\x1d10.999:" + image) for idc in range(21, 41)]
    return [*prints, *faces, tagged(18, 41, DNA)]


def electropherogram() -> list[Record]:
    return [tagged(18, 1, {**DNA, 19: "1^fsa^trace^" + "A" * SIZE + "^"})]


def measure(*command: str | Path) -> tuple[float, float]:
    """The least CPU time in seconds, and the most memory in MB."""
    runs = []
    for _ in range(RUNS):
        result = subprocess.run(
            ["time", "-f", "%U %S %M", *command],
            stdout=subprocess.DEVNULL,
            stderr=subprocess.PIPE,
            check=True,
        )
        user, system, kilobytes = map(float, result.stderr.split()[-3:])
        runs.append((user + system, kilobytes * 1024 / 1e6))
    return min(seconds for seconds, _ in runs), max(megabytes for _, megabytes in runs)


def report(command: str, path: Path, name: str, peer: list[str]) -> float:
    show = [command, "show", "--format", "json", str(path)]
    shown = json.loads(subprocess.run(show, capture_output=True, check=True).stdout)
    if shown["samples"][0]["loci"]["TH01"] != ["6", "9.3"]:
        sys.exit(f"{name}: the profile was misread")
    seconds, megabytes = measure(*show)
    peer_seconds, _ = measure(*peer, path)
    print(f"{name:18}{seconds:7.2f} s{megabytes:7.1f} MB{peer_seconds:9.2f} s  {' '.join(peer)}")
    return megabytes


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    cases: list[tuple[str, Callable[[], list[Record]], Callable[[bytes], bytes], list[str]]] = [
        ("images", images, bytes, ["cat"]),
        ("electropherogram", electropherogram, bytes, ["cat"]),
        ("images in base64", images, base64.encodebytes, ["base64", "-d"]),
    ]
    print(f"{'transaction':18}{'time':>9}{'memory':>10}{'peer':>11}")
    peaks = []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "transaction"
        for name, records, wrap, peer in cases:
            path.write_bytes(wrap(transaction(DOD_HEADER, tagged(2, 0, FBI_ARREST), *records())))
            peaks.append(report(sys.argv[1], path, name, peer))
    if max(peaks) >= LIMIT_MB:
        sys.exit(f"memory reached {max(peaks):.1f} MB")


if __name__ == "__main__":
    main()
