"""Builds ANSI/NIST transactions of made-up people, apart from the product's own writer.

In a value, ^ stands for the US separator and | for RS. A field set to None is left out.
"""

import base64
from typing import Any

from support import CommandTest

Fields = dict[int, str | None]
Record = tuple[int, int, bytes]  # type, IDC, bytes

MCHS_HEADER: Fields = {
    2: "0510", 4: "ARR", 5: "20240305", 7: "MS0990000", 8: "MS0990100",
    9: "ls990001-20240305-0042", 11: "19.69", 12: "19.69", 13: "MCHS^20240101 08:00",
}  # fmt: skip
MCHS_ARREST: Fields = {
    9: "24-000317", 18: "QUILLFEATHER^ORSON^TAD^", 20: "MS", 22: "19900612", 24: "Male",
    25: "White", 27: "511", 29: "182", 31: "Brown", 32: "Black", 35: "No", 36: "No",
    38: "20240305", 45: "20240304", 67: "Example Scanners^ES-10^A0001", 701: "8897000231",
    702: "MS0990100", 704: "Adult",
    705: "97-17-23^Burglary of a dwelling^^Felony^1^20240303^Arrest Charge^",
}  # fmt: skip
SUBJECT = "ARR; 8897000231; QUILLFEATHER, ORSON; 19900612; L"

FBI_HEADER: Fields = {
    2: "0500", 4: "CAR", 5: "20240305", 7: "WVIAFIS0Z", 8: "VA0990000", 9: "EVENT-0001",
    11: "19.69", 12: "19.69", 13: "NORAM^EBTS 10.0",
}  # fmt: skip
FBI_ARREST: Fields = {
    9: "CASE-7", 14: "123456AB7", 15: "VA1234567", 18: "QUILLFEATHER,ORSON", 38: "20240305",
    45: "20240304", 47: "20240303^Robbery|^Assault", 73: "VA0990100|VA0990200",
}  # fmt: skip
DOD_HEADER: Fields = {
    **FBI_HEADER, 2: "0502", 4: "DNA", 9: "VA0990000-20240305141500-TEST-0100-A0001",
    11: "00.00", 12: "00.00", 13: "DoD EBTS^v4.1",
}  # fmt: skip


def locus(number: int | str, *alleles: str, flags: str = "1^1^1", kind: int = 0) -> str:
    calls = "^".join([*alleles, "", "", ""][:3])
    return f"{kind}^{number}^{flags}^{calls}^B7^^^8^^^"


DNA: Fields = {
    3: "2^G^1ND,5^^^^", 4: "VA0990000", 5: "1", 6: "0^^^^^^^", 10: "4^", 11: "0",
    13: "20240305141000Z", 14: "20240305160000Z", 15: "0^^SW-1^^",
    16: "|".join([locus(62, "9.3", "6"), locus(64, "17", "17")]), 992: "0",
}  # fmt: skip


def encode(value: str) -> bytes:
    return value.replace("^", "\x1f").replace("|", "\x1e").encode(errors="surrogateescape")


def measured(kind: int, body: bytes, digits: int = 3) -> bytes:
    """Puts the length field before a record's other fields."""
    for length in range(len(body), len(body) + 30):
        record = f"{kind}.{1:0{digits}}:{length}\x1d".encode() + body + b"\x1c"
        if len(record) == length:
            return record
    raise AssertionError("no length fits")


def joined(kind: int, fields: Fields, digits: int = 3) -> bytes:
    return b"\x1d".join(
        f"{kind}.{number:0{digits}}:".encode() + encode(value)
        for number, value in sorted(fields.items())
        if value is not None
    )


def tagged(kind: int, idc: int, fields: Fields, tail: bytes = b"") -> Record:
    return kind, idc, measured(kind, joined(kind, {2: str(idc), **fields}) + tail)


def binary(kind: int, idc: int, image: bytes = b"\x1c\x1d\x00\xff") -> Record:
    return kind, idc, (18 + len(image)).to_bytes(4, "big") + bytes([idc] + [0] * 13) + image


def transaction(header: Fields, *records: Record, digits: int = 3) -> bytes:
    index = "|".join([f"1^{len(records)}", *(f"{kind}^{idc}" for kind, idc, _ in records)])
    first = measured(1, joined(1, {3: index, **header}, digits), digits)
    return first + b"".join(data for _, _, data in records)


def mchs(header: Fields | None = None, person: Fields | None = None) -> bytes:
    description = tagged(2, 0, {**MCHS_ARREST, **(person or {})})
    return transaction({**MCHS_HEADER, **(header or {})}, description, binary(4, 1), digits=2)


def fbi(header: Fields | None = None, person: Fields | None = None) -> bytes:
    return transaction({**FBI_HEADER, **(header or {})}, tagged(2, 0, FBI_ARREST | (person or {})))


def dod(header: Fields | None = None, dna: Fields | None = None) -> bytes:
    records = tagged(2, 0, FBI_ARREST), tagged(18, 1, {**DNA, **(dna or {})})
    return transaction({**DOD_HEADER, **(header or {})}, *records)


def mail(data: bytes, subject: str = SUBJECT) -> str:
    return (
        "From: Example County SO <ls990001@example.org>\nTo: <controller@example.org>\n"
        f"Subject: {subject}\nMime-Version: 1.0\nContent-Type: application/octet-stream\n"
        f"Content-Transfer-Encoding: base64\n\n{base64.encodebytes(data).decode()}"
    ).replace("\n", "\r\n")


def form(sid: str = "MS09912345", number: str = "8897000231", subject: str = SUBJECT) -> str:
    return (
        'From: "MCHS" <mchs@example.org>\nTo: Example County SO <ls990001@example.org>\n'
        f"Subject: {subject}\nContent-Type: text/plain\nContent-Transfer-Encoding: 7bit\n\n"
        "          Mississippi Criminal History System\n"
        "             DNA Database Collection Form\n\n"
        f"State ID (SID): {sid}        ATN: {number}\n\nName: QUILLFEATHER, ORSON, TAD\n"
    ).replace("\n", "\r\n")


def cmf33(partial: str) -> str:
    return f"""<CODISImportFile xmlns="urn:CODISImportFile-schema">
<HEADERVERSION>3.3</HEADERVERSION><KIT>Identifiler</KIT>
<SPECIMEN><SPECIMENID>SW-1</SPECIMENID><LOCUS PARTIALLOCUS="{partial}"><LOCUSNAME>TH01</LOCUSNAME>
<ALLELE><ALLELEVALUE>7</ALLELEVALUE></ALLELE></LOCUS></SPECIMEN></CODISImportFile>"""


def at(rule: str, field: str) -> str:
    return f"{rule} {field}".strip()


def faults(report: dict[str, Any]) -> list[str]:
    """The errors and warnings, as `at` gives them, without those on times of day."""
    return sorted(
        at(f["rule"], f.get("field", ""))
        for f in report["findings"]
        if f["severity"] != "note" and f["rule"] != "date-without-time"
    )


class NistTest(CommandTest):
    def show(self, content: str | bytes, site: str = "", status: int = 0) -> dict[str, Any]:
        arguments = "--site", self.write("site.yaml", site), self.write("input", content)
        return self.report("show", *arguments, status=status)

    def assert_faults(self, cases: list[tuple[str | bytes, list[str]]], site: str = "") -> None:
        """Validates all the inputs in one run."""
        paths = [self.write(f"case{i:03}", content) for i, (content, _) in enumerate(cases)]
        site_path = self.write("site.yaml", site)
        verdicts = self.report("validate", "--site", site_path, *paths, status=None)["files"]
        for i, (verdict, (_, expected)) in enumerate(zip(verdicts, cases, strict=True)):
            with self.subTest(case=i):
                self.assertEqual(faults(verdict), sorted(expected), verdict["findings"])
                self.assertNotRegex(str(verdict), "QUILLFEATHER|ORSON|19900612")
