"""Sample Rapid and CMF 3 files without any finding, and ways to give them one fault."""

import re
from typing import Any, NamedTuple

from support import SOURCE, Argument, CommandTest

RAPID = (SOURCE / "tests/data/xml/rapid.xml").read_bytes().decode()
CMF32 = (SOURCE / "tests/data/xml/cmf-3.2.xml").read_bytes().decode()
XSI = 'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"'


def swap(text: str, old: str, new: str) -> str:
    """Replaces the first occurrence, which must exist."""
    if old not in text:
        raise ValueError(f"the sample has no {old}")
    return text.replace(old, new, 1)


def element(text: str, tag: str) -> str:
    """The first element with this tag."""
    return re.findall(f"<{tag}[ >].*?</{tag}>", text, re.DOTALL)[0]


def value(text: str, tag: str, new: str) -> str:
    return swap(text, element(text, tag), f"<{tag}>{new}</{tag}>")


def without(text: str, *tags: str) -> str:
    for tag in tags:
        text = swap(text, element(text, tag), "")
    return text


def after(text: str, tag: str, addition: str) -> str:
    return swap(text, f"</{tag}>", f"</{tag}>{addition}")


def alleles(*values: object) -> str:
    return "".join(f"<ALLELE><ALLELEVALUE>{each}</ALLELEVALUE></ALLELE>" for each in values)


def genotype(text: str, *values: object) -> str:
    """Gives the first locus, TH01, these alleles."""
    old = re.findall("<ALLELE[ >].*</ALLELE>", element(text, "LOCUS"), re.DOTALL)[0]
    return swap(text, old, alleles(*values))


def locus(name: str, *values: object) -> str:
    return f"<LOCUS><LOCUSNAME>{name}</LOCUSNAME>{alleles(*values)}</LOCUS>"


def line_of(text: str, part: str) -> int:
    return text[: text.index(part)].count("\n") + 1


CMF33 = swap(
    swap(value(CMF32, "HEADERVERSION", "3.3"), "<LOCUS>", '<LOCUS PARTIALLOCUS="true">'),
    "<SPECIMEN>",
    '<SPECIMEN NCIC="M123456789" ViCAP="2026ZZ000001">',
)


class Case(NamedTuple):
    """A file, the one rule that it must raise, and words that the message must have."""

    rule: str
    text: str
    words: str = ""


class XmlTest(CommandTest):
    def verdicts(self, texts: list[str], *options: Argument) -> list[dict[str, Any]]:
        """Validates all in one process."""
        paths = [self.write(f"{number:04}.xml", text) for number, text in enumerate(texts)]
        files = self.report("validate", *options, *paths, status=None)["files"]
        self.assertEqual([file["path"] for file in files], [str(path) for path in paths])
        return files

    def verdict(self, text: str, *options: Argument) -> dict[str, Any]:
        return self.verdicts([text], *options)[0]

    def assert_cases(
        self, cases: list[Case], severity: str, schema_valid: bool, *options: Argument
    ) -> None:
        for case, file in zip(cases, self.verdicts([case.text for case in cases], *options)):
            with self.subTest(rule=case.rule, words=case.words):
                found = [(each["rule"], each["severity"]) for each in file["findings"]]
                self.assertEqual(found, [(case.rule, severity)], file["findings"])
                self.assertIn(case.words, file["findings"][0]["message"])
                self.assertEqual(file["schema_valid"], schema_valid)
                self.assertEqual(file["valid"], severity != "error")

    def assert_clean(self, texts: list[str], *options: Argument) -> None:
        for file in self.verdicts(texts, *options):
            self.assertEqual((file["findings"], file["schema_valid"]), ([], True))
