"""The kit and control files against the reference tables."""

import csv
import re

from support import SHARED, SOURCE, CommandTest, needs_shared

Panels = dict[str, dict[str, list[str]]]


def our_panels(pattern: str) -> Panels:
    """Reads the few YAML forms that kits/ uses, so that no YAML package is needed."""
    panels: Panels = {}
    for path in (SOURCE / "kits").glob("*.yaml"):
        text = path.read_text()
        if re.search(pattern, text, re.M):
            for entry in text.split("  - name: ")[1:]:
                loci = re.findall(r"^ {6}(\S[^:\n]*): (.*(?:\n {8}.*)*)", entry, re.M)
                name = entry.splitlines()[0].strip('"')
                panels[name] = {locus: alleles.split() for locus, alleles in loci}
    return panels


def reference_rows(name: str) -> list[dict[str, str]]:
    with (SHARED / "reference" / "tables" / name).open(newline="") as file:
        return list(csv.DictReader(file, delimiter="\t"))


class Kits(CommandTest):
    def test_only_the_two_rapid_kits_are_on_the_rapid_list(self) -> None:
        self.assertEqual(set(our_panels(r"^ +rapid: true")), {"FlexPlex27", "GlobalFiler Express"})

    @needs_shared
    def test_ladders_equal_the_reference(self) -> None:
        expected: Panels = {}
        for row in reference_rows("kits.tsv"):
            if row["locus"] not in ("QS1", "QS2"):
                expected.setdefault(row["kit"], {})[row["locus"]] = row["ladder_alleles"].split(",")
        self.assertEqual(our_panels("^kits:"), expected)

    @needs_shared
    def test_controls_equal_the_reference(self) -> None:
        expected: Panels = {}
        for row in reference_rows("controls.tsv"):
            locus = row.pop("locus")
            for control, alleles in row.items():
                if alleles:
                    expected.setdefault(control, {})[locus] = alleles.split(",")
        self.assertEqual(our_panels("^controls:"), expected)
