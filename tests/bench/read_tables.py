#!/usr/bin/env python3
"""Times `rapidcmf show` on genotype tables of 10,000 and 100,000 samples.

Usage: read_tables.py PATH_TO_RAPIDCMF (a release build). The peer is Python's csv module, which
only splits the same file into cells.
"""

import os
import random
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

LOCI = (
    "CSF1PO D10S1248 D12S391 D13S317 D16S539 D18S51 D19S433 D1S1656 D21S11 D22S1045 D2S1338 D2S441 "
    "D3S1358 D5S818 D6S1043 D7S820 D8S1179 FGA PentaD PentaE SE33 TH01 TPOX vWA"
).split()
ALLELES = [str(repeats) for repeats in range(6, 30)] + ["9.3", "15.2", "17.3"]
SIZES = (10_000, 100_000)
RUNS = 3
PEER = "import csv, sys\nfor row in csv.reader(open(sys.argv[1], newline='')): pass"


def genotype() -> str:
    return ",".join(random.choices(ALLELES, k=2))


def wide(count: int) -> Iterator[str]:
    yield "Sample," + ",".join(f"{locus}," for locus in LOCI)
    for sample in range(count):
        yield f"S{sample}," + ",".join(genotype() for _ in LOCI)


def long_by_sample(count: int) -> Iterator[str]:
    yield "Sample Name,Marker,Allele 1,Allele 2"
    yield from (f"S{sample},{locus},{genotype()}" for sample in range(count) for locus in LOCI)


def long_by_marker(count: int) -> Iterator[str]:
    yield "Sample Name,Marker,Allele 1,Allele 2"
    yield from (f"S{sample},{locus},{genotype()}" for locus in LOCI for sample in range(count))


def measure(command: list[str]) -> tuple[float, float]:
    """The least CPU time in seconds, and the peak memory in MB."""
    results = []
    for _ in range(RUNS):
        process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode != 0:
            sys.exit(f"{command[0]} failed")
        results.append((usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024))
    return min(results)


def report(command: str, layout: Callable[[int], Iterator[str]], path: Path) -> None:
    times = []
    for count in SIZES:
        random.seed(count)
        with path.open("w") as file:
            file.writelines(row + "\n" for row in layout(count))
        seconds, megabytes = measure([command, "show", "--format", "json", str(path)])
        times.append(seconds)
    peer, _ = measure([sys.executable, "-c", PEER, str(path)])
    print(
        f"{layout.__name__:15}{times[0]:9.2f} s{times[1]:9.2f} s{times[1] / times[0]:7.1f}"
        f"{megabytes:9.0f} MB{peer:10.2f} s"
    )


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    print(f"{'layout':15}{SIZES[0]:11,}{SIZES[1]:11,}{'ratio':>7}{'memory':>12}{'csv module':>12}")
    with tempfile.TemporaryDirectory() as folder:
        for layout in (wide, long_by_sample, long_by_marker):
            report(sys.argv[1], layout, Path(folder) / "table.csv")


if __name__ == "__main__":
    main()
