"""Rapid and CMF 3 files are read whatever the schema says, and nothing is dropped in silence."""

from typing import Any

from support import rules
from xml_support import (
    CMF32, CMF33, RAPID, XmlTest, after, alleles, element, genotype, locus, swap, value, without,
)

PROFILES = [
    {
        "id": "SWAB-1",
        "loci": {"TH01": ["6", "9.3"], "CSF1PO": ["10", "11"], "Amelogenin": ["X", "Y"]},
    },
    {"id": "SWAB-2", "loci": {"vWA": ["17"]}},
]


class Reading(XmlTest):
    def show(self, content: str | bytes) -> dict[str, Any]:
        return self.report("show", self.write("a.xml", content), status=None)

    def test_a_rapid_file_gives_its_bookings(self) -> None:
        shown = self.show(RAPID)
        self.assertEqual((shown["format"], shown["findings"]), ("rapid", []))
        self.assertEqual(len(shown["samples"][0]["loci"]), 21)
        self.assertEqual(shown["bookings"], [{
            "SPECIMENID": "SWAB-1", "SPECIMENCATEGORY": "Arrestee", "SID": "ZZ00000001",
            "FBI_NUMBER_UCN": "000000AB1", "UNIQUEEVENTID": "EVENT-1", "BOOKINGCUSTOMID": "BOOK-1",
            "ARRESTINGCUSTOMID": "CASE-1", "ARRESTDATE": "2026-03-04T09:00:00",
            "FINGERPRINTDATE": "2026-03-04T10:00:00", "ARRESTOFFENSECATEGORY": "Burglary",
            "SPECIMENCOMMENT": "Made up for a café test", "ALTSOURCEORI": "ZZ0030000",
        }])

    def test_faults_that_leave_the_calls_clear(self) -> None:
        name = element(CMF32, "LOCUSNAME")
        contents: list[str | bytes] = [
            CMF32,
            CMF33,
            swap(CMF32, ' xmlns="urn:CODISImportFile-schema"', ""),
            value(without(CMF32, "SUBMITDATETIME"), "SOURCELAB", "far too long a name"),
            swap(swap(CMF32, name, ""), "</LOCUS>", name + "</LOCUS>"),
            value(genotype(CMF32, " 9.3", "6", "06"), "SPECIMENID", " SWAB-1\r\n"),
            CMF32.encode("utf-16"),
            CMF32.encode("cp1252"),
        ]
        for number, content in enumerate(contents):
            with self.subTest(number):
                shown = self.show(content)
                self.assertEqual((shown["samples"], rules(shown, "error")), (PROFILES, []))
                self.assertEqual(shown["format"], "cmf-3.3" if content is CMF33 else "cmf-3.2")

    def test_what_could_change_a_profile_is_an_error_for_its_specimen(self) -> None:
        cases = [
            ("calls-unclear", "TH01", genotype(RAPID, 6, "")),
            ("calls-unclear", "TH01", after(RAPID, "ALLELE", "<ALLELE/>")),
            ("calls-unclear", "TH01", after(RAPID, "ALLELE", "7")),
            ("calls-unclear", "TH01", after(RAPID, "ALLELE", "<PEAK>7</PEAK>")),
            ("calls-unclear", "TH01", after(RAPID, "ALLELEVALUE", "<ALLELEVALUE>7</ALLELEVALUE>")),
            ("calls-unclear", "TH01", genotype(RAPID, "1<b/>1")),
            ("calls-unclear", "TH01", after(RAPID, "LOCUSNAME", "<LOCUSNAME>FGA</LOCUSNAME>")),
            ("calls-unclear", None, without(RAPID, "LOCUSNAME")),
            ("calls-unclear", None, after(RAPID, "LOCUS", alleles(7))),
            ("calls-unclear", None, after(RAPID, "LOCUS", f"<MORE>{locus('SE33', 19)}</MORE>")),
            ("field-unclear", None, after(RAPID, "SID", "<SID>ZZ00000002</SID>")),
            ("field-unclear", None, after(RAPID, "SID", "<SPECIMENID>SWAB-2</SPECIMENID>")),
            ("field-unclear", None, after(without(RAPID, "SID"), "LOCUS", "<Sid>ZZ1</Sid>")),
        ]
        for number, (rule, name, text) in enumerate(cases):
            with self.subTest(number):
                errors = [f for f in self.show(text)["findings"] if f["severity"] == "error"]
                found = [(each["rule"], each["specimen"], each.get("locus")) for each in errors]
                self.assertEqual(found, [(rule, "SWAB-1", name)])

    def test_a_specimen_needs_its_id(self) -> None:
        self.assertEqual(rules(self.show(without(CMF32, "SPECIMENID"))), ["field-unclear"])

    def test_doubt_outside_the_specimens_refuses_the_file(self) -> None:
        for rule, text in (
            ("field-unclear", after(RAPID, "SOURCEORI", "<ALTSOURCEORI>ZZ9</ALTSOURCEORI>")),
            ("calls-unclear", after(RAPID, "SPECIMEN", locus("SE33", 19))),
        ):
            shown = self.show(text)
            self.assertEqual((rules(shown), shown["samples"]), ([rule], []))

    def test_a_field_that_is_not_read_is_named(self) -> None:
        shown = self.show(after(CMF32, "SPECIMENCOMMENT", "<OPERATOR>someone</OPERATOR>" * 2))
        self.assertEqual((rules(shown), shown["samples"]), (["element-ignored"], PROFILES))

    def test_cmf_3_calls_and_a_rapid_booking_export(self) -> None:
        self.rapidcmf("init", "site", "--ori", "ZZ0010000", "--instrument", "UNIT-1")
        booking = self.write("booking.xml", RAPID)
        first = element(CMF32, "SPECIMEN")
        one_lane = swap(CMF32, CMF32[CMF32.index(first) : CMF32.index("</CODIS")], first)
        one_lane = value(swap(one_lane, ' KIT="COfiler"', ""), "KIT", "GlobalFiler Express")

        def export(calls: str, status: int) -> dict[str, Any]:
            return self.report(
                "export", "--site", "site/site.yaml", "--operator", "op", "--release", "SWAB-1",
                "--booking", booking, "--calls", self.write("calls.xml", calls), status=status,
            )

        held = export(after(one_lane, "ALLELE", "<ALLELE/>"), status=1)
        self.assertEqual((held["held"], rules(held, "error")), (["SWAB-1"], ["calls-unclear"]))
        export(one_lane, status=0)
        (written,) = (self.folder / "site/drop").glob("*.xml")
        shown = self.report("show", written)
        self.assertEqual(shown["samples"], PROFILES[:1])
        self.assertEqual(shown["bookings"], self.show(RAPID)["bookings"])
