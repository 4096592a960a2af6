"""What the schemas refuse: one finding for one fault, with its place and its fix."""

import re

from support import rules
from xml_support import (
    CMF32, CMF33, RAPID, XSI, Case, XmlTest, after, element, genotype, line_of, locus,
    swap, value, without,
)

NAMESPACE = ' xmlns="urn:CODISRapidImportFile-schema"'
SITE = """catalog:
  loci: [{name: D9S1122, type: str}]
  categories: [Parolee]
  kits:
    - {name: Identifiler, rapid: true}
    - {name: House Kit, rapid: false, loci: {TH01: [6, 10]}}
"""


def moved(text: str, tag: str, behind: str) -> str:
    return after(without(text, tag), behind, element(text, tag))


def renamed(text: str, old: str, new: str) -> str:
    return swap(swap(text, f"<{old}>", f"<{new}>"), f"</{old}>", f"</{new}>")


def unwrapped(text: str, tag: str) -> str:
    return swap(swap(text, f"<{tag}>", ""), f"</{tag}>", "")


def wrapped(text: str, tag: str, wrapper: str) -> str:
    head, tail = swap(text, f"<{tag}>", f"<{wrapper}><{tag}>").rsplit(f"</{tag}>", 1)
    return f"{head}</{tag}></{wrapper}>{tail}"


def joined(text: str, tag: str) -> str:
    return re.sub(rf"</{tag}>\s*<{tag}>", "", text, count=1)


def two_specimens(second_id: str) -> str:
    return after(RAPID, "SPECIMEN", value(element(RAPID, "SPECIMEN"), "SPECIMENID", second_id))


class Faults(XmlTest):
    def test_the_samples_are_clean(self) -> None:
        self.assert_clean([RAPID, CMF32])

    def test_other_ways_to_write_the_same_xml(self) -> None:
        prefixed = RAPID.replace("<", "<r:").replace("<r:/", "</r:").replace("<r:?", "<?")
        self.assert_clean([
            swap(prefixed, "xmlns=", "xmlns:r="),
            value(RAPID, "LOCUSNAME", "T<!-- split -->H<![CDATA[0]]>&#49;"),
            swap(RAPID, NAMESPACE, f'{NAMESPACE} {XSI} xsi:schemaLocation="urn:x missing.xsd"'),
            value(RAPID, "BOOKINGCUSTOMID", "é" * 32),
            "\ufeff" + RAPID,
        ])

    def test_structure(self) -> None:
        last_first = swap(
            without(RAPID, "SPECIMENCOMMENT"),
            "<SPECIMEN>",
            "<SPECIMEN>" + element(RAPID, "SPECIMENCOMMENT"),
        )
        self.assert_cases([
            Case("schema-namespace", swap(RAPID, NAMESPACE, ""), "add" + NAMESPACE),
            Case("schema-namespace", swap(RAPID, "File-schema", "File"), "write" + NAMESPACE),
            Case("schema-namespace", swap(RAPID, "<DEVICE>", '<DEVICE xmlns="">'), "<DEVICE>"),
            Case("schema-element-unknown", renamed(RAPID, "SPECIMENID", "SpecimenId"),
                 "<SPECIMENID>?"),
            Case("schema-element-unknown", renamed(RAPID, "LOCUS", "LOKUS"), "<LOCUS>?"),
            Case("schema-element-unknown", after(RAPID, "SID", "<NAME><A/>x</NAME>"), "remove"),
            Case("schema-element-unknown", RAPID.replace("CODISRapidImportFile ", "Import ")
                 .replace("/CODISRapidImportFile", "/Import"), "<CODISRapidImportFile>"),
            Case("schema-element-unknown", renamed(RAPID, "FBI_NUMBER_UCN", "UCN"),
                 "<FBI_NUMBER_UCN>?"),
            Case("schema-element-unknown", wrapped(RAPID, "LOCUS", "LOCI"), "keep what it holds"),
            Case("schema-element-unknown", wrapped(RAPID, "SPECIMEN", "SPECIMENS"), "keep what"),
            Case("schema-element-repeated", joined(RAPID, "LOCUS"), "</LOCUS><LOCUS>"),
            Case("schema-element-repeated", joined(two_specimens("SWAB-2"), "SPECIMEN"),
                 "</SPECIMEN><SPECIMEN>"),
            Case("schema-element-misplaced", unwrapped(RAPID, "DEVICE"), "belongs in <DEVICE>"),
            Case("schema-element-misplaced", moved(RAPID, "KIT", "SID"), "belongs in <LOCUS>"),
            Case("schema-element-misplaced", value(RAPID, "MODEL", "a<b/><c/>"), "only text"),
            Case("schema-element-misplaced", after(CMF32, "LOCUSNAME", "<KIT/>"), "attribute"),
            Case("schema-element-misplaced", moved(RAPID, "UNIQUEEVENTID", "KIT"), "<SPECIMEN>"),
            Case("schema-element-misplaced", genotype(RAPID, "6<b/>"), "only text"),
            Case("schema-element-repeated",
                 after(RAPID, "SPECIMENID", element(RAPID, "ARRESTDATE"))),
            Case("schema-element-missing", without(RAPID, "UNIQUEEVENTID"),
                 "after <FBI_NUMBER_UCN>"),
            Case("schema-element-missing", without(RAPID, "SPECIMENID"), "at the start"),
            Case("schema-element-missing", without(RAPID, "SPECIMEN"), "<SPECIMEN>"),
            Case("schema-element-missing", genotype(RAPID), "<ALLELE>"),
            Case("schema-element-order", moved(RAPID, "SID", "ARRESTDATE"),
                 "after <SPECIMENCATEGORY>"),
            Case("schema-element-order", last_first, "<SPECIMENCOMMENT> is out of order"),
            Case("schema-element-order", moved(RAPID, "HEADER", "SPECIMEN"), "to the start"),
            Case("schema-element-repeated", after(RAPID, "ARRESTDATE", "<SID>2</SID>" * 3), "once"),
            Case("schema-element-repeated", genotype(CMF32, *range(5, 15)), "at most 8"),
            Case("schema-attribute-unknown", swap(CMF32, "CASEID=", "CaseId="), "CASEID?"),
            Case("schema-attribute-unknown", swap(RAPID, "<LOCUS>", '<LOCUS KIT="a">'),
                 "as an element"),
            Case("schema-attribute-unknown", swap(RAPID, "<SID>", f'<SID {XSI} xsi:nil="true">'),
                 "nil"),
            Case("schema-stray-text", after(RAPID, "SID", "left over"), '"left over"'),
            Case("schema-stray-text", after(RAPID, "SID", "\u00a0"), "no-break"),
            Case("schema-stray-text", unwrapped(RAPID, "ALLELEVALUE"), "put it in <ALLELEVALUE>"),
            Case("schema-duplicate", after(RAPID, "LOCUS", locus("TH01", 7)), "already at line"),
            Case("schema-duplicate", swap(CMF32, "SWAB-2", "SWAB-1"), "line 12"),
            Case("schema-refused", swap(RAPID, "<SID>", f'<SID {XSI} xsi:type="KitType">'),
                 "xsi:type"),
        ], "error", False)

    def test_a_missing_end_tag_is_named_once_where_it_belongs(self) -> None:
        text = swap(RAPID, "</LOCUS>", "")
        (file,) = self.verdicts([text])
        first, last = (f for f in file["findings"] if f["severity"] == "error")
        self.assertIn("</LOCUS> is missing", first["message"])
        self.assertEqual(first["line"], line_of(RAPID, "</LOCUS>") + 1)
        self.assertIn("not checked", last["message"])

    def test_padding_does_not_make_a_second_specimen_id(self) -> None:
        for text in two_specimens("SWAB-1 "), swap(two_specimens("SWAB-1"), "SWAB-1", " SWAB-1"):
            (file,) = self.verdicts([text])
            self.assertEqual((rules(file, "error"), file["schema_valid"]), (["duplicate-padded"], True))

    def test_values(self) -> None:
        self.assert_cases([
            Case("schema-value-empty", value(RAPID, "MODEL", ""), "leave it out"),
            Case("schema-value-empty", value(RAPID, "ALLELEVALUE", "")),
            Case("schema-value-empty", value(RAPID, "ARRESTDATE", "")),
            Case("schema-value-too-long", value(RAPID, "SOURCEORI", "Z" * 11), "11 characters"),
            Case("schema-value-too-long", value(RAPID, "SID", "9" * 33), "may have 32"),
            Case("schema-value-too-long", value(CMF32, "SOURCELAB", "ZZ0020000  "), "white space"),
            Case("schema-value-form", value(RAPID, "ARRESTDATE", "03/04/2026"), "2026-01-31T"),
            Case("schema-value-form", value(RAPID, "ARRESTDATE", "2026-02-30T09:00:00"), "real"),
            Case("schema-value-form", value(RAPID, "ARRESTDATE", "2026-03-04T09-00-00")),
            Case("schema-value-form", value(RAPID, "MESSAGEVERSION", "1.05"), "digits"),
            Case("schema-value-form", value(RAPID, "MESSAGEID", "A1"), "whole number"),
            Case("schema-value-form", swap(CMF32, '"false"', '"False"'), "true or false"),
            Case("schema-value-range", value(RAPID, "MESSAGEID", "0"), "at least 1"),
            Case("schema-value-range", value(CMF32, "SUBMITDATETIME", "2079-06-06T00:00:00"),
                 "before"),
            Case("schema-name-unlisted", swap(RAPID, "CSF1PO", "CSF1P0"), 'write "CSF1PO"'),
            Case("schema-name-unlisted", swap(RAPID, "Amelogenin", "AMEL"), 'write "Amelogenin"'),
            Case("schema-name-unlisted", swap(RAPID, "Arrestee", "ARRESTEE"), "case matters"),
            Case("schema-name-unlisted", swap(RAPID, "Arrestee", "Arestee"), 'mean "Arrestee"'),
            Case("schema-name-unlisted", swap(RAPID, "Arrestee", "Staff"), '"Juvenile" or "Legal"'),
            Case("schema-name-unlisted", swap(CMF32, "vWA", "DYS447"), "site file's catalog"),
            Case("schema-name-unlisted", swap(CMF32, "vWA", "D6S1043"), "site file's catalog"),
        ], "error", False)

    def test_each_length_of_the_rapid_specification(self) -> None:
        limits = {
            "MSGCREATORUSERID": 20, "DESTINATIONORI": 10, "SOURCEORI": 10, "ALTSOURCEORI": 10,
            "INSTRUMENTID": 32, "MANUFACTURER": 32, "MODEL": 32, "SOFTWAREVERSION": 32,
            "SPECIMENID": 24, "SID": 32, "FBI_NUMBER_UCN": 9, "UNIQUEEVENTID": 32,
            "BOOKINGCUSTOMID": 32, "ARRESTINGCUSTOMID": 32, "ARRESTOFFENSECATEGORY": 300,
            "SPECIMENCOMMENT": 512, "BATCHID": 32, "ALLELEVALUE": 10,
        }  # fmt: skip
        longest = self.verdicts([value(RAPID, tag, "7" * most) for tag, most in limits.items()])
        self.assertEqual([file["schema_valid"] for file in longest], [True] * len(limits))
        self.assert_cases([
            Case("schema-value-too-long", value(RAPID, tag, "7" * (most + 1)), tag)
            for tag, most in limits.items()
        ], "error", False)  # fmt: skip

    def test_each_required_and_optional_rapid_element(self) -> None:
        required = (
            "HEADER MESSAGEVERSION MESSAGETYPE MESSAGEID MESSAGEDATETIME MSGCREATORUSERID "
            "DESTINATIONORI SOURCEORI DEVICE INSTRUMENTID SPECIMEN SPECIMENID SPECIMENCATEGORY "
            "UNIQUEEVENTID FINGERPRINTDATE ARRESTOFFENSECATEGORY LOCUSNAME ALLELEVALUE"
        ).split()
        optional = (
            "ALTSOURCEORI MANUFACTURER MODEL SOFTWAREVERSION SID FBI_NUMBER_UCN BOOKINGCUSTOMID "
            "ARRESTINGCUSTOMID ARRESTDATE SPECIMENCOMMENT KIT BATCHID"
        ).split()
        for tag, file in zip(required, self.verdicts([without(RAPID, tag) for tag in required])):
            self.assertEqual(rules(file, "error"), ["schema-element-missing"], tag)
        self.assert_clean([without(RAPID, tag) for tag in optional])

    def test_the_other_limits_of_the_rapid_schema(self) -> None:
        specimen = element(RAPID, "SPECIMEN")
        cases = [
            ("schema-name-unlisted", value(RAPID, "MESSAGETYPE", "Import")),
            ("schema-name-unlisted", value(RAPID, "KIT", "Identifiler")),
            ("schema-value-range", value(RAPID, "ARRESTDATE", "1899-12-31T23:59:59")),
            ("schema-duplicate", after(RAPID, "SPECIMEN", specimen)),
            ("schema-element-repeated", genotype(RAPID, *range(4, 13))),
            ("schema-element-repeated", after(RAPID, "LOCUS", locus("SE33", 17) * 44)),
            ("schema-element-missing", RAPID.split("<LOCUS>")[0] + RAPID.rsplit("</LOCUS>", 1)[1]),
            ("file-syntax", value(RAPID, "MODEL", "A & B")),
        ]
        for (rule, _), file in zip(cases, self.verdicts([text for _, text in cases])):
            self.assertIn(rule, rules(file, "error"))
            self.assertFalse(file["schema_valid"])

    def test_a_padded_date_passes_the_schema_as_the_standard_says(self) -> None:
        padded = value(RAPID, "ARRESTDATE", "\r\n 2026-03-04T09:00:00 ")
        self.assert_cases([Case("padding", padded)], "warning", True)

    def test_line_ends(self) -> None:
        # One of the two has a CRLF across the boundary between two reads.
        long = "<!--" + "\r\n" * 70_000 + "-->"
        self.assert_clean([after(RAPID, "HEADER", gap + long) for gap in ("", " ")])
        self.assert_cases([
            Case("line-ends", RAPID.replace("\r\n", "\n")),
            Case("line-ends", RAPID.replace("\r\n", "\r")),
            Case("line-ends", swap(RAPID, "</SPECIMEN>\r\n", "</SPECIMEN>\n")),
        ], "note", True)
        wide = swap(RAPID, "UTF-8", "UTF-16")
        for text, expected in ((wide, []), (wide.replace("\r", ""), ["line-ends"])):
            for encoding in ("utf-16-le", "utf-16-be"):
                path = self.write("wide.xml", ("\ufeff" + text).encode(encoding))
                self.assertEqual(rules(self.validate(path)), expected)


class Places(XmlTest):
    def test_one_pass_finds_all_with_line_specimen_and_locus(self) -> None:
        text = moved(CMF32, "SPECIMENID", "LOCUS")
        text = swap(swap(text, '"Yes"', '"yes"'), "COfiler", "Cofiler")
        text = swap(swap(text, ">11<", ">OL<"), "Staff", "Stuff")
        for ends in ("\r\n", "\n", "\r"):
            found = [
                (each["rule"], each["line"], each["specimen"], each.get("locus"))
                for each in self.verdict(text.replace("\r\n", ends))["findings"]
                if each["severity"] == "error"
            ]
            self.assertEqual(found, [
                ("schema-name-unlisted", line_of(text, '"yes"'), "SWAB-1", None),
                ("schema-name-unlisted", line_of(text, "Cofiler"), "SWAB-1", "TH01"),
                ("schema-element-order", line_of(text, "SWAB-1"), "SWAB-1", None),
                ("allele-invalid", line_of(text, ">OL<"), "SWAB-1", "CSF1PO"),
                ("schema-name-unlisted", line_of(text, "Stuff"), "SWAB-2", None),
            ])

    def test_lines_past_65535(self) -> None:
        text = swap(RAPID, "<SPECIMEN>", "<!--" + "\r\n" * 70_000 + "--><SPECIMEN>")
        text = swap(swap(text, "CSF1PO", "CSF1P0"), ">22<", ">OL<")
        lines = [each["line"] for each in self.verdict(text)["findings"]]
        self.assertEqual(lines, [line_of(text, "CSF1P0"), line_of(text, ">OL<")])

    def test_thousands_of_one_fault_are_counted(self) -> None:
        found = self.verdict(after(RAPID, "LOCUSNAME", "<EXTRA/>" * 5_000))["findings"]
        self.assertLess(len(found), 100)
        self.assertEqual(sum(1 + each.get("repeats", 0) for each in found), 5_000)
        places = {(each["specimen"], each["locus"]) for each in found}
        self.assertEqual(places, {("SWAB-1", "TH01")})

    def test_a_fault_at_every_locus_does_not_hide_a_later_one(self) -> None:
        one = element(RAPID, "SPECIMEN")
        wrong = without(one, "KIT", "BATCHID").replace("</LOCUSNAME>", "</LOCUSNAME><KIT>GFE</KIT>")
        many = "".join(swap(wrong, "SWAB-1", f"S{number}") for number in range(40))
        found = self.verdict(swap(RAPID, one, many + swap(one, "CSF1PO", "CSF1P0")))["findings"]
        self.assertIn("CSF1P0", found[-1]["message"])
        self.assertEqual(sum(1 + each.get("repeats", 0) for each in found[:-1]), 40 * 21)

    def test_what_would_slow_the_parser_is_refused(self) -> None:
        names = "".join(f"<x{number}/>" for number in range(17_000))
        attributes = "".join(f' a{number}=""' for number in range(60_000))
        for extra, words in ((f"<x>{names}</x>", "names"), (f"<x{attributes}/>", "a tag")):
            findings = self.verdict(after(RAPID, "SID", extra))["findings"]
            (refusal,) = [each for each in findings if each["rule"] == "file-limit"]
            self.assertIn(words, refusal["message"])

    def test_a_cut_off_file_keeps_its_findings_and_fails_the_schema(self) -> None:
        whole, faulty = self.verdicts([RAPID[:-10], swap(RAPID, "Arrestee", "arrestee")[:2000]])
        self.assertEqual((rules(whole), whole["schema_valid"]), (["file-cut-off"], False))
        self.assertEqual(rules(faulty), ["schema-name-unlisted", "file-cut-off"])

    def test_a_wrong_encoding_is_named_and_libxml2_prints_nothing(self) -> None:
        for declared in ("UTF-8", "US-ASCII", "windows-1252"):
            text = swap(RAPID, "UTF-8", declared).replace("é", "\x81")
            path = self.write("a.xml", text.encode("latin-1"))
            result = self.rapidcmf("validate", "--format", "json", path, status=1)
            self.assertIn(b'"file-encoding"', result.stdout)
            self.assertEqual(result.stderr, b"")


class Revisions(XmlTest):
    def test_a_file_of_the_other_revision_is_told_so(self) -> None:
        old = value(RAPID, "KIT", "GlobalFiler")
        passing, mixed, faulty = self.verdicts(
            [old, after(old, "LOCUS", locus("D6S1043", 12)), without(old, "MESSAGEID")]
        )
        self.assertEqual(rules(passing), ["schema-other-revision", "schema-name-unlisted"])
        self.assertIn("revision 16", passing["findings"][0]["message"])
        self.assertNotIn("schema-other-revision", rules(mixed) + rules(faulty))
        self.assert_clean([old], "--rapid-revision", "16")

    def test_the_lists_of_cmf_32(self) -> None:
        old = swap(CMF32, "Staff", "Deduced Victim Known")
        new = swap(CMF32, "Staff", "Deduced Missing Person")
        self.assert_clean([old], "--cmf32-lists", "rev9")
        self.assert_clean([new])
        for file in (self.verdict(old), self.verdict(new, "--cmf32-lists", "rev9")):
            self.assertEqual(rules(file), ["schema-other-revision", "schema-name-unlisted"])

    def test_cmf_33_is_provisional(self) -> None:
        text = value(value(CMF33, "KIT", "FlexPlex27"), "SPECIMENCOMMENT", "c" * 512)
        file = self.verdict(swap(text, "vWA", "D6S1043"))
        self.assertEqual(rules(file), ["cmf3-provisional"])
        self.assertEqual(file["format"], "cmf-3.3")
        self.assertTrue(file["provisional"] and file["valid"])
        as_32 = self.verdict(value(CMF33, "HEADERVERSION", "3.2"))
        self.assertEqual(rules(as_32), ["schema-attribute-unknown"] * 3)

    def test_names_that_the_site_adds_are_valid_but_not_by_the_schema(self) -> None:
        site = ("--site", self.write("site.yaml", SITE))
        self.assert_cases([
            Case("schema-site-name", after(RAPID, "LOCUS", locus("D9S1122", 12))),
            Case("schema-site-name", swap(RAPID, "Arrestee", "Parolee")),
            Case("schema-site-name", value(RAPID, "KIT", "Identifiler")),
            Case("schema-site-name", value(CMF32, "KIT", "House Kit")),
        ], "note", False, *site)
        self.assert_cases([
            Case("schema-name-unlisted", swap(RAPID, "Arrestee", "parolee"), 'write "Parolee"'),
            Case("schema-name-unlisted", value(RAPID, "KIT", "House Kit")),
        ], "error", False, *site)
