#!/usr/bin/env python3
"""Times `rapidcmf validate` on large Rapid files, beside xmllint and Xerces.

Use a release build. The peers check the schema alone. Needs Debian's libxml2-utils, and for
Xerces libxerces-c-samples.
"""

import argparse
import os
import random
import shutil
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[2]
NAMESPACE = "urn:CODISRapidImportFile-schema"
# GlobalFiler Express, each locus with the lowest of six repeat counts within its ladder.
LOCI = {
    "D3S1358": 13, "vWA": 14, "D16S539": 9, "CSF1PO": 8, "TPOX": 7, "D8S1179": 10, "D21S11": 27,
    "D18S51": 12, "D2S441": 10, "D19S433": 11, "TH01": 5, "FGA": 20, "D22S1045": 12, "D5S818": 9,
    "D13S317": 8, "D7S820": 8, "SE33": 15, "D10S1248": 12, "D1S1656": 12, "D12S391": 17,
    "D2S1338": 18,
}
MALE = {"Amelogenin": ["X", "Y"], "Yindel": ["2"], "DYS391": ["10"]}
HEADER = f"""<?xml version="1.0" encoding="utf-8"?>
<CODISRapidImportFile xmlns="{NAMESPACE}"
  xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:schemaLocation="{NAMESPACE} SCHEMA">
  <HEADER>
    <MESSAGEVERSION>1.0</MESSAGEVERSION>
    <MESSAGETYPE>Rapid Import</MESSAGETYPE>
    <MESSAGEID>1</MESSAGEID>
    <MESSAGEDATETIME>2026-03-04T12:00:00</MESSAGEDATETIME>
    <MSGCREATORUSERID>bench</MSGCREATORUSERID>
    <DESTINATIONORI>ZZ0010000</DESTINATIONORI>
    <SOURCEORI>ZZ0010000</SOURCEORI>
  </HEADER>
  <DEVICE>
    <INSTRUMENTID>BENCH-1</INSTRUMENTID>
  </DEVICE>
"""


@dataclass(frozen=True)
class Cost:
    wall: float
    cpu: float
    megabytes: float


def locus(name: str, alleles: list[str]) -> str:
    calls = "".join(
        f"      <ALLELE>\n        <ALLELEVALUE>{value}</ALLELEVALUE>\n      </ALLELE>\n"
        for value in alleles
    )
    return (
        f"    <LOCUS>\n      <LOCUSNAME>{name}</LOCUSNAME>\n      <KIT>GlobalFiler Express</KIT>\n"
        f"      <BATCHID>CARTRIDGE_001</BATCHID>\n{calls}    </LOCUS>\n"
    )


def specimen(number: int, chance: random.Random) -> str:
    profile = {
        name: [str(n) for n in sorted({lowest + chance.randrange(6) for _ in range(2)})]
        for name, lowest in LOCI.items()
    }
    return f"""  <SPECIMEN>
    <SPECIMENID>BENCH-{number:07}</SPECIMENID>
    <SPECIMENCATEGORY>Arrestee</SPECIMENCATEGORY>
    <SID>ZZ{number:08}</SID>
    <FBI_NUMBER_UCN>{number:09}</FBI_NUMBER_UCN>
    <UNIQUEEVENTID>EVENT{number:07}</UNIQUEEVENTID>
    <ARRESTDATE>2026-03-04T09:00:00</ARRESTDATE>
    <FINGERPRINTDATE>2026-03-04T10:00:00</FINGERPRINTDATE>
    <ARRESTOFFENSECATEGORY>Burglary</ARRESTOFFENSECATEGORY>
{"".join(locus(name, alleles) for name, alleles in (profile | MALE).items())}  </SPECIMEN>
"""


def generate(path: Path, count: int, schema: Path) -> Path:
    chance = random.Random(count)
    with path.open("w", newline="\r\n") as file:
        file.write(HEADER.replace("SCHEMA", schema.resolve().as_uri()))
        file.writelines(specimen(number, chance) for number in range(count))
        file.write("</CODISRapidImportFile>\n")
    return path


def run(*commands: list[str | Path]) -> Cost:
    """Runs the commands side by side. Each must accept its file."""
    started = time.perf_counter()
    quiet = subprocess.DEVNULL
    processes = [subprocess.Popen(command, stdout=quiet, stderr=quiet) for command in commands]
    cpu = megabytes = 0.0
    for process in processes:
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode != 0:
            sys.exit(f"failed: {process.args!r}")
        cpu += usage.ru_utime + usage.ru_stime
        megabytes += usage.ru_maxrss / 1024
    return Cost(time.perf_counter() - started, cpu, megabytes)


def best(rivals: dict[str, list[list[str | Path]]], runs: int) -> dict[str, Cost]:
    """The rivals take turns, so that a change in the machine's load falls on all of them."""
    rounds = [{name: run(*commands) for name, commands in rivals.items()} for _ in range(runs)]
    return {
        name: Cost(
            min(each[name].wall for each in rounds),
            min(each[name].cpu for each in rounds),
            max(each[name].megabytes for each in rounds),
        )
        for name in rivals
    }


def compare(command: Path, schema: Path, path: Path, runs: int) -> None:
    rivals: dict[str, list[list[str | Path]]] = {
        "rapidcmf validate": [[command, "validate", "--strict", path]],
        "xmllint --sax --schema": [["xmllint", "--noout", "--sax", "--schema", schema, path]],
        "xmllint --sax (parse only)": [["xmllint", "--noout", "--sax", path]],
    }
    if shutil.which("SAX2Count"):
        rivals["Xerces SAX2Count"] = [["SAX2Count", "-v=always", path]]
    costs = best(rivals, runs)
    print(f"  {'':28}{'CPU':>8}{'ratio':>8}{'peak memory':>13}")
    for name, cost in costs.items():
        ratio = cost.cpu / costs["xmllint --sax --schema"].cpu
        print(f"  {name:28}{cost.cpu:6.2f} s{ratio:8.2f}{cost.megabytes:10.0f} MB")


def compare_jobs(command: Path, schema: Path, folder: Path, runs: int) -> None:
    halves = [folder / "first", folder / "second"]
    for half in halves:
        half.mkdir()
        for number in range(10):
            generate(half / f"{number}.xml", 1_000, schema)
    validate: list[str | Path] = [command, "validate", "--jobs"]
    costs = best(
        {
            "one job": [[*validate, "1", *halves]],
            "two jobs": [[*validate, "2", *halves]],
            "two processes": [[*validate, "1", half] for half in halves],
        },
        runs,
    )
    gains = {name: costs["one job"].wall / cost.wall for name, cost in costs.items()}
    for name, cost in costs.items():
        print(f"  {name:28}{cost.wall:6.2f} s{gains[name]:8.2f} times as fast")
    print(f"  two jobs reach {gains['two jobs'] / gains['two processes']:.0%} of two processes")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("command", type=Path, help="the path of rapidcmf")
    parser.add_argument("--schema", type=Path, default=SOURCE / "schemas/rapid-rev17.xsd")
    parser.add_argument("--runs", type=int, default=5, help="the best of how many")
    options = parser.parse_args()
    command = options.command.resolve()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for count, runs in ((10_000, options.runs), (50_000, 1)):
            path = generate(folder / "large.xml", count, options.schema)
            print(f"{count:,} specimens of 24 loci, {path.stat().st_size / 1e6:.0f} MB")
            compare(command, options.schema, path, runs)
            path.unlink()
        print("20 files of 1,000 specimens, by the clock")
        compare_jobs(command, options.schema, folder, options.runs)
    floor = run(["true"]).megabytes
    print(f"A child starts as a copy of this script, so no peak reads below {floor:.0f} MB.")


if __name__ == "__main__":
    main()
