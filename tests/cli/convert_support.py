"""What the tests of convert share."""

import random
import re
from pathlib import Path
from xml.etree import ElementTree

from legacy_support import profiles
from support import Argument, CommandTest

TARGETS = ["rapid", "cmf-3.2", "cmf-2.5", "cmf-1.0"]
TABLE = "Sample Name,TH01,vWA\nS-1,6/9.3,16/17\nS-2,7,18\n"
ONE_ROW = TABLE[: TABLE.index("S-2")]
SITE = "agency: {ori: ZZ0000001}\ninstrument: {id: UNIT1}\n"
PERSON = ["SID=ZZ123", "UNIQUEEVENTID=E1"]
ARREST = ["MESSAGEID=5", "FINGERPRINTDATE=2001-02-03 04:05", "ARRESTOFFENSECATEGORY=Theft"]


def sets(*fields: str) -> list[str]:
    return [word for field in fields for word in ("--set", field)]


def rapid(*specimens: str) -> str:
    return (
        '<CODISRapidImportFile xmlns="urn:CODISRapidImportFile-schema"><HEADER>'
        "<MESSAGEVERSION>1.0</MESSAGEVERSION><MESSAGETYPE>Rapid Import</MESSAGETYPE>"
        "<MESSAGEID>9</MESSAGEID><MESSAGEDATETIME>2020-05-06T07:08:09</MESSAGEDATETIME>"
        "<MSGCREATORUSERID>adoe</MSGCREATORUSERID><DESTINATIONORI>ZZ0000008</DESTINATIONORI>"
        "<SOURCEORI>ZZ0000009</SOURCEORI></HEADER>"
        "<DEVICE><INSTRUMENTID>U9</INSTRUMENTID></DEVICE>\n"
        + "\n".join(specimens)
        + "</CODISRapidImportFile>"
    )


def specimen(name: str, loci: dict[str, list[str]], comment: str = "", kit: str = "") -> str:
    return (
        f"<SPECIMEN><SPECIMENID>{name}</SPECIMENID><SPECIMENCATEGORY>Convicted Offender"
        "</SPECIMENCATEGORY><SID>ZZ1</SID><UNIQUEEVENTID>E1</UNIQUEEVENTID>"
        "<FINGERPRINTDATE>2020-05-06T01:02:03</FINGERPRINTDATE>"
        f"<ARRESTOFFENSECATEGORY>Theft</ARRESTOFFENSECATEGORY>{comment}"
        + "".join(
            f"\n<LOCUS><LOCUSNAME>{locus}</LOCUSNAME>{kit}"
            + "".join(
                f"<ALLELE><ALLELEVALUE>{value.replace('<', '&lt;')}</ALLELEVALUE></ALLELE>"
                for value in values
            )
            + "</LOCUS>"
            for locus, values in loci.items()
        )
        + "</SPECIMEN>"
    )


def leaves(xml: str | bytes) -> list[tuple[str, str | None]]:
    elements = ElementTree.fromstring(xml).iter()
    return [(element.tag.split("}")[-1], element.text) for element in elements if not len(element)]


def values(xml: bytes, tag: str) -> list[str | None]:
    return [text for name, text in leaves(xml) if name == tag]


def random_profile(generator: random.Random) -> dict[str, list[str]]:
    names = ["CSF1PO", "D2S441", "FGA", "Penta D", "TH01", "vWA", "DYS385", "DYS389 II", "SE33"]
    order = ["<5", *(f"{n}{part}" for n in range(5, 30) for part in ("", ".1", ".3")), ">30"]
    loci = {
        name: sorted(generator.sample(order, generator.randint(1, 3)), key=order.index)
        for name in generator.sample(names, generator.randint(1, len(names)))
    }
    return loci | {"Amelogenin": generator.choice([["X"], ["X", "Y"]])}


class ConvertTest(CommandTest):
    output = b""
    messages = ""

    def convert(
        self, target: str, source: str | bytes | Path, *options: Argument, status: int = 0
    ) -> list[str]:
        """Gives the findings' rule IDs, and keeps the output and the messages."""
        path = source if isinstance(source, Path) else self.write("source", source)
        result = self.rapidcmf("convert", "--to", target, *options, path, status=status)
        self.output, self.messages = result.stdout, result.stderr.decode()
        self.assertEqual(self.output == b"", status != 0)
        return re.findall(r"\[([a-z0-9-]+)\]$", self.messages, re.MULTILINE)

    def shown(self, source: bytes | Path) -> dict[str, dict[str, list[str]]]:
        path = source if isinstance(source, Path) else self.write("shown", source)
        return profiles(self.report("show", path))

    def site(self, more: str = "") -> list[Argument]:
        """Options that give a table what CMF 3.2 needs."""
        site = self.write("site.yaml", SITE + more)
        return ["--site", site, "--operator", "op", *sets("specimen category=arrestee")]
