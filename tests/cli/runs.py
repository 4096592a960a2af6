"""Made-up people, their calls and bookings, and a site to export them from."""

import csv
import io
import random
import shutil
import subprocess
import tempfile
import xml.etree.ElementTree as ElementTree
from pathlib import Path
from typing import Any

from support import COMMAND, Argument, CommandTest

ORI = "ZZ0010000"
NAMESPACE = {"": "urn:CODISRapidImportFile-schema"}

# The 20 core loci, each with a stretch of the GlobalFiler ladder.
CORE = {
    "CSF1PO": (7, 14), "D1S1656": (10, 17), "D2S441": (9, 16), "D2S1338": (16, 26),
    "D3S1358": (12, 19), "D5S818": (8, 15), "D7S820": (7, 14), "D8S1179": (8, 17),
    "D10S1248": (10, 18), "D12S391": (15, 25), "D13S317": (8, 15), "D16S539": (8, 14),
    "D18S51": (11, 22), "D19S433": (11, 17), "D21S11": (26, 35), "D22S1045": (10, 18),
    "FGA": (18, 28), "TH01": (5, 10), "TPOX": (6, 13), "vWA": (13, 21),
}  # fmt: skip

# From the manufacturer's published genotype.
CONTROL_9947A = {
    "CSF1PO": "10,12", "D3S1358": "14,15", "D5S818": "11", "D7S820": "10,11", "D8S1179": "13",
    "D13S317": "11", "D16S539": "11,12", "D18S51": "15,19", "D21S11": "30", "FGA": "23,24",
    "TH01": "8,9.3", "TPOX": "8", "vWA": "17,18", "D2S1338": "19,23", "D19S433": "14,15",
}  # fmt: skip

Profile = dict[str, str]


def profile(person: int, **changes: str) -> Profile:
    """Alleles by locus, such as {"TH01": "6,9"}. An empty change removes the locus."""
    generator = random.Random(person)
    loci = {
        locus: ",".join(map(str, sorted({generator.randint(*ends) for _ in range(2)})))
        for locus, ends in CORE.items()
    }
    return {locus: alleles for locus, alleles in {**loci, **changes}.items() if alleles}


def booking(person: int, **changes: str) -> dict[str, str]:
    return {
        "SPECIMENID": f"S{person}",
        "SPECIMENCATEGORY": "Arrestee",
        "SID": f"ZZ{person:07}",
        "UNIQUEEVENTID": f"EV{person:05}",
        "FINGERPRINTDATE": "2020-03-14T09:30:00",
        "ARRESTOFFENSECATEGORY": "Burglary",
        **changes,
    }


def calls_table(*samples: tuple[str, Profile]) -> str:
    """A GeneMapper table. A sample without a profile gets an empty row."""
    rows = [["Sample Name", "Marker", *(f"Allele {n}" for n in range(1, 6))]]
    for name, loci in samples:
        for locus, alleles in (loci or {"TH01": ""}).items():
            rows.append([name, locus, *(alleles.split(",") + [""] * 5)[:5]])
    return "".join("\t".join(row) + "\n" for row in rows)


def booking_table(*bookings: dict[str, str]) -> str:
    text = io.StringIO()
    writer = csv.DictWriter(text, list({key: None for row in bookings for key in row}))
    writer.writeheader()
    writer.writerows(bookings)
    return text.getvalue()


def specimens_in(path: Path) -> dict[str, dict[str, Any]]:
    """Each specimen of a Rapid file: its fields by tag, "loci" and "kits"."""
    found: dict[str, dict[str, Any]] = {}
    for specimen in ElementTree.parse(path).getroot().findall("SPECIMEN", NAMESPACE):
        fields: dict[str, Any] = {e.tag.split("}")[1]: e.text for e in specimen if len(e) == 0}
        fields["loci"], fields["kits"] = {}, {}
        for locus in specimen.findall("LOCUS", NAMESPACE):
            name = locus.findtext("LOCUSNAME", namespaces=NAMESPACE)
            values = locus.findall("ALLELE/ALLELEVALUE", NAMESPACE)
            fields["loci"][name] = ",".join(value.text or "" for value in values)
            fields["kits"][name] = locus.findtext("KIT", namespaces=NAMESPACE)
        found[fields["SPECIMENID"]] = fields
    return found


class SiteTest(CommandTest):
    """Each test has a fresh site in "site". Making keys is slow, so they are made once."""

    template: Path

    @classmethod
    def setUpClass(cls) -> None:
        folder = tempfile.TemporaryDirectory()
        cls.addClassCleanup(folder.cleanup)
        cls.template = Path(folder.name) / "site"
        command = [COMMAND, "init", str(cls.template), "--ori", ORI, "--instrument", "UNIT-7"]
        subprocess.run(command, check=True, capture_output=True)

    def setUp(self) -> None:
        super().setUp()
        self.site = Path(shutil.copytree(self.template, self.folder / "site"))
        self.site_file = self.site / "site.yaml"
        self.configure("")

    def configure(self, yaml: str, agency: str = "") -> None:
        self.site_file.write_text(
            f"agency: {{ori: {ORI}, {agency}}}\n"
            "instrument: {id: UNIT-7}\n"
            "folders: {state: state, drop: drop, staging: staging}\n"
            "keys:\n"
            "  signing: {key: keys/signing.key, certificate: keys/signing.crt}\n"
            "  storage: {key: keys/storage.key, certificate: keys/storage.crt}\n" + yaml
        )

    def export_files(self, *arguments: Argument, status: int = 0) -> dict[str, Any]:
        return self.report(
            "export", "--site", self.site_file, "--operator", "op1", *arguments, status=status
        )

    def export(
        self,
        samples: list[tuple[str, Profile]],
        bookings: list[dict[str, str]],
        *arguments: Argument,
        status: int = 0,
    ) -> dict[str, Any]:
        self.write("calls.txt", calls_table(*samples))
        self.write("booking.csv", booking_table(*bookings))
        return self.export_files(
            "--calls", "calls.txt", "--booking", "booking.csv", *arguments, status=status
        )

    def dropped(self) -> list[Path]:
        return sorted((self.site / "drop").glob("*.xml"), key=lambda path: path.stem[-6:])

    def delivered(self) -> dict[str, dict[str, Any]]:
        return {id: s for path in self.dropped() for id, s in specimens_in(path).items()}

    def assert_state_hides(self, *secrets: str) -> None:
        files = [path for path in (self.site / "state").rglob("*") if path.is_file()]
        self.assertTrue(files)
        for path in files:
            content = path.read_bytes()
            self.assertEqual([s for s in secrets if s.encode() in content], [], path.name)
