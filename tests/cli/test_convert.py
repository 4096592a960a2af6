"""convert, among the CMF generations and from tables."""

import random
import re
from pathlib import Path
from xml.etree import ElementTree

from legacy_support import CMF10, CMF25, cmf10, cmf25, edit, line_of, profiles
from support import SHARED, SOURCE, Argument, CommandTest, needs_shared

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
        "<SOURCEORI>ZZ0000009</SOURCEORI></HEADER><DEVICE><INSTRUMENTID>U9</INSTRUMENTID></DEVICE>\n"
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


class Fields(ConvertTest):
    def test_own_header_wins_and_the_reader_stands_in(self) -> None:
        found = self.convert("cmf-3.2", CMF10, *self.site())
        self.assertEqual(
            leaves(self.output)[2:6],
            [
                ("DESTINATIONORI", "ZZ0000002"),
                ("SOURCELAB", "ZZ0000001"),
                ("SUBMITBYUSERID", "ADOE"),
                ("SUBMITDATETIME", "2001-04-12T16:05:09"),
            ],
        )
        self.assertEqual(
            values(self.output, "SPECIMENCATEGORY"), ["Convicted Offender", "Forensic, Unknown"]
        )
        self.assertEqual(values(self.output, "READINGDATETIME")[3], "2001-04-02T10:00:00")
        self.assertEqual(
            found, ["convert-not-carried", "convert-substitute"] + ["convert-option-unused"] * 2
        )
        for lost in "TISSUETYPE", "user packets", "further readings", "IMAGINGSYSTEM":
            self.assertIn(lost, self.messages)

    def test_missing_fields_are_named_once_with_their_options(self) -> None:
        found = self.convert("cmf-3.2", TABLE, status=1)
        self.assertEqual(found.count("convert-field-missing"), 5)
        for words in "--operator ID", "--set SOURCELAB=", "agency.ori", "--set SPECIMENCATEGORY=":
            self.assertIn(words, self.messages)

    def test_a_table_converts_to_each_generation(self) -> None:
        for target in TARGETS:
            with self.subTest(target):
                more = sets(*PERSON, *ARREST) if target == "rapid" else []
                self.convert(target, ONE_ROW, *self.site(), "--kit", "COfiler", "--batch", "B", *more)
                self.assertEqual(
                    self.shown(self.output), {"S-1": {"TH01": ["6", "9.3"], "vWA": ["16", "17"]}}
                )
                self.assertIn(b"ZZ0000001", self.output)

    def test_one_persons_identifiers_never_go_to_several(self) -> None:
        found = self.convert("rapid", TABLE, *self.site(), *sets(*PERSON, *ARREST), status=1)
        self.assertEqual(found.count("convert-shared-identifier"), 2)
        site = self.site("convert: {set: {SID: ZZ123}}\n")
        found = self.convert("rapid", ONE_ROW, *site, *sets(PERSON[1], *ARREST), status=1)
        self.assertIn("convert-shared-identifier", found)

    def test_the_site_gives_the_category_by_any_of_its_names(self) -> None:
        site = self.write("site.yaml", SITE + "booking: {defaults: {category: detainee}}\n")
        self.convert("cmf-3.2", TABLE, "--site", site, "--operator", "op")
        self.assertEqual(values(self.output, "SPECIMENCATEGORY"), ["Detainee"] * 2)

    def test_a_date_from_an_option_is_read_or_refused(self) -> None:
        self.convert("cmf-3.2", TABLE, *self.site(), *sets("SUBMITDATETIME=3-Feb-2001 04:05"))
        self.assertEqual(values(self.output, "SUBMITDATETIME"), ["2001-02-03T04:05:00"])
        unclear = sets("SUBMITDATETIME=03/02/2001")
        self.assertIn("date-unreadable", self.convert("cmf-3.2", TABLE, *self.site(), *unclear, status=1))

    def test_nothing_is_cut(self) -> None:
        text = cmf25("A-100", "A" * 25)
        found = self.convert("cmf-3.2", text, *sets("SPECIMENID=short"), status=1)
        self.assertIn("convert-too-long", found)
        text = cmf25("ZZ0000001", "A Contract Laboratory")
        self.assertIn("convert-too-long", self.convert("cmf-3.2", text, status=1))
        self.assertIn("convert-replaced", self.convert("cmf-3.2", text, *sets("SOURCELAB=LAB1")))
        self.assertEqual(values(self.output, "SOURCELAB"), ["LAB1"])
        comment = f"<SPECIMENCOMMENT>{'c' * 256}</SPECIMENCOMMENT>"
        self.convert("cmf-3.2", rapid(specimen("S", {"TH01": ["6"]}, comment)))
        self.assertEqual(values(self.output, "SPECIMENCOMMENT"), [])
        self.assertIn("has 256 characters", self.messages)

    def test_a_line_break_cannot_shift_cmf_1_0(self) -> None:
        found = self.convert("cmf-1.0", cmf25(">adoe<", ">a\ndoe<"), status=1)
        self.assertIn("convert-unprintable", found)

    def test_cmf_2_5_keeps_kit_batch_and_required_alleles(self) -> None:
        self.assertIn("convert-control-left-out", self.convert("cmf-3.2", CMF25))
        self.assertEqual(leaves(self.output)[6:8], [("BATCHID", "GEL 41"), ("KIT", "COfiler")])
        self.assertEqual(self.output.count(b'ALLELEREQUIRED="true"'), 1)
        self.convert("cmf-2.5", self.output)
        self.assertEqual(values(self.output, "LADDER"), ["AmpFlSTR Cofiler (P/N 4305246)"])
        self.assertEqual(values(self.output, "PCRREQUIRED"), ["1"])
        self.assertEqual(values(self.output, "PCRREADINGDATETIME"), ["11-Apr-2001 09:30"])


class Profiles(ConvertTest):
    def test_what_the_target_does_not_list_is_reported_once(self) -> None:
        loci = {"TH01": ["6"], "D6S1043": ["11"]}
        kit = "<KIT>FlexPlex27</KIT>"
        found = self.convert("cmf-3.2", rapid(*(specimen(n, loci, kit=kit) for n in "AB")))
        self.assertEqual(found.count("convert-locus-left-out"), 1)
        self.assertEqual(self.messages.count("FlexPlex27"), 1)
        self.assertEqual(self.shown(self.output), {n: {"TH01": ["6"]} for n in "AB"})

    def test_a_call_that_is_no_allele_stops_it(self) -> None:
        found = self.convert("cmf-3.2", edit(TABLE, "6/9.3", "6/OL"), *self.site(), status=1)
        self.assertIn("convert-allele", found)

    def test_runs_merge_only_where_they_agree(self) -> None:
        batch = CMF25[CMF25.index("<BATCH>") : CMF25.index("<USER>")]
        again = edit(batch, ">CSF1PO<", ">TPOX<")
        self.assertIn("convert-runs-merged", self.convert("cmf-3.2", cmf25("<USER>", again + "<USER>")))
        self.assertEqual(len(self.shown(self.output)["A-100"]), 4)
        other = cmf25("<USER>", edit(batch, ">12<", ">13<") + "<USER>")
        self.assertIn("convert-specimen-twice", self.convert("cmf-3.2", other, status=1))
        twice = rapid(specimen("S", {"TH01": ["6"]}), specimen("S", {"FGA": ["20"]}))
        self.assertIn("convert-specimen-twice", self.convert("rapid", twice, status=1))

    def test_ladders_and_controls_of_a_table_are_no_specimens(self) -> None:
        table = TABLE + "Allelic Ladder,5/6/7,11/12\n9947A,8/9.3,17/18\n"
        found = self.convert("cmf-3.2", table, *self.site())
        self.assertEqual(found.count("convert-control-left-out"), 2)
        self.assertEqual(values(self.output, "SPECIMENID"), ["S-1", "S-2"])

    def test_a_doubtful_source_gives_no_output(self) -> None:
        source = cmf10("2|X|Y", "2|X")
        self.assertIn("cmf1-count", self.convert("cmf-3.2", source, "-o", "out.xml", status=1))
        self.assertFalse((self.folder / "out.xml").exists())
        booking = "Specimen ID,SID,Category\nS-1,ZZ1,Arrestee\n"
        self.assertEqual(self.convert("cmf-3.2", booking, status=1), ["convert-no-profile"])

    def test_a_fault_of_the_output_points_into_the_source(self) -> None:
        source = rapid(specimen("S", {"FGA": ["20"], "TH01": ["6", "7", "8", "9"]}))
        self.assertIn("too-many-alleles", self.convert("rapid", source, status=1))
        line = line_of(source, "TH01")
        self.assertRegex(self.messages, f"source:{line}: error: .*TH01.*as rapid:")

    def test_rapid_is_tidied_and_nothing_else_changes(self) -> None:
        clean = rapid(specimen("S", {"CSF1PO": ["9", "10"], "vWA": ["16"]}))
        untidy = rapid(
            specimen(" S ", {"CSF1P0": ["10", " 9"], "VWA": ["16", "16"]}, "<SPECIMENCOMMENT/>")
        )
        untidy = edit(edit(untidy, "<SID>ZZ1</SID>", ""), "<SPECIMENID>", "<SID>ZZ1</SID><SPECIMENID>")
        site = self.write("site.yaml", "instrument: {model: M}\nexport: {kit: FlexPlex27, batch: B}\n")
        self.convert("rapid", edit(untidy, ">adoe<", "> adoe <"), "--site", site)
        self.assertEqual(leaves(self.output), leaves(clean))

    def test_tidying_drops_nothing(self) -> None:
        source = rapid(specimen("S", {"TH01": ["6"], "D13S371": ["9"]}))
        self.assertIn("convert-locus-unknown", self.convert("rapid", source, status=1))
        self.convert("rapid", rapid(specimen("S", {"TH01": ["6"]}, kit="<KIT>K</KIT>")), status=1)

    def test_a_shared_warning_is_listed_once(self) -> None:
        source = rapid(*(specimen(name, {"SE33": ["20"]}) for name in "ABC"))
        self.assertEqual(self.convert("cmf-2.5", source, "--kit", "K").count("cmf2-locus-unlisted"), 1)

    def test_random_profiles_survive_every_pair_of_formats(self) -> None:
        generator = random.Random(4)
        people = {f"P#{i}": random_profile(generator) for i in range(40)}
        kits = ["", "<KIT>GlobalFiler Express</KIT>", "<KIT>FlexPlex27</KIT>"]
        start = rapid(*(specimen(n, loci, kit=generator.choice(kits)) for n, loci in people.items()))
        options = [*self.site(), "--kit", "COfiler", "--batch", "B"]
        for first in [*TARGETS, "table"]:
            self.convert(first, start, *options)
            middle = self.write("middle", self.output)
            # Only a Rapid file has the identifiers that a Rapid file of several people needs.
            for second in TARGETS[first != "rapid" :]:
                with self.subTest(first=first, second=second):
                    self.convert(second, middle, *options)
                    self.assertEqual(self.shown(self.output), people)

    def test_one_random_profile_returns_to_rapid(self) -> None:
        loci = random_profile(random.Random(5))
        for target in [*TARGETS[1:], "table"]:
            self.convert(target, rapid(specimen("S", loci)), "--kit", "COfiler")
            self.convert("rapid", self.output, *self.site(), *sets(*PERSON, *ARREST))
            self.assertEqual(self.shown(self.output), {"S": loci}, target)


class Command(ConvertTest):
    def test_a_folder_takes_numbered_files_and_none_is_replaced(self) -> None:
        (self.folder / "out").mkdir()
        self.convert("cmf-1.0", self.write("gel.xml", CMF25), "-o", "out")
        self.assertEqual(self.output, b"out/gel-001.dat\n")
        self.assertEqual(set(self.shown(self.folder / "out/gel-001.dat")), {"A-100", "A-200"})
        self.convert("cmf-1.0", self.folder / "gel.xml", "-o", "out", status=2)

    def test_set_needs_a_field_and_a_value(self) -> None:
        for wrong in "SID", "=1", "SID=":
            self.convert("cmf-3.2", CMF10, "--set", wrong, status=2)


@needs_shared
class Corpus(ConvertTest):
    def test_examples_convert_and_pass_the_published_schemas(self) -> None:
        checks = {
            "cmf-3.2": ["--schema", SHARED / "reference/xsd/cmf-3.2-2017.xsd"],
            "cmf-2.5": ["--dtdvalid", SOURCE / "schemas/cmf-2.5.dtd"],
        }
        for name in "cmf-1.0-example.dat", "cmf-3.2-example.xml", "rapid-rev17-example.xml":
            source = SHARED / f"corpus/cmf/fbi-{name}"
            expected = self.shown(source)
            for target in TARGETS[1:]:
                with self.subTest(source=name, target=target):
                    self.convert(target, source, "--kit", "COfiler")
                    self.assertEqual(self.shown(self.output), expected)
                    if target in checks:
                        self.tool("xmllint", "--noout", *checks[target], "shown")

    def test_a_type_18_record_converts_without_its_unmapped_locus(self) -> None:
        sample = (SHARED / "corpus/nist/biocts-2013-pass-type-18-FSA.an2").read_bytes()
        # Amelogenin, which holds test values there, gets a number that is not mapped.
        source = sample.replace(b"\x1e0\x1f1\x1f", b"\x1e0\x1f2\x1f", 1)
        (expected,) = self.shown(source).values()
        found = self.convert("cmf-3.2", source, *self.site(), status=1)
        self.assertIn("convert-locus-unmapped", found)
        self.assertRegex(self.messages, "type18.loci.*--omit-unmapped")
        options = [*self.site(), "--batch", "B", "--kit", "Identifiler", "--omit-unmapped"]
        for target in TARGETS:
            with self.subTest(target):
                self.convert(target, source, *options, *sets(*PERSON, *ARREST))
                (loci,) = self.shown(self.output).values()
                self.assertEqual(len(loci), 15)
                self.assertEqual(loci, {name: expected[name] for name in loci})

    def test_the_rapid_example_is_unchanged(self) -> None:
        source = SHARED / "corpus/cmf/fbi-rapid-rev17-example.xml"
        self.convert("rapid", source)
        self.assertEqual(leaves(self.output), leaves(source.read_bytes()))
        schema = SHARED / "reference/xsd/rapid-rev17.xsd"
        self.tool("xmllint", "--noout", "--schema", schema, self.write("out.xml", self.output))

    def test_cmf_1_0_is_written_as_the_fbi_writes_it(self) -> None:
        source = SHARED / "corpus/cmf/fbi-cmf-1.0-example.dat"
        self.assertEqual(self.convert("cmf-1.0", source), [])
        self.assertEqual(self.output, re.sub(rb"\n(\d-)", rb"\n0\1", source.read_bytes()))
