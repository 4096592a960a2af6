"""The main job from outside: what lands in the drop folder and the store."""

import json
import random
import re
from pathlib import Path

from runs import ORI, SiteTest, booking, booking_table, calls_table, profile, specimens_in
from support import SHARED, SOURCE, needs_shared, rules


class Export(SiteTest):
    def check_with_openssl(self, path: Path, message: int) -> None:
        keys = self.site / "keys"
        self.tool("openssl", "cms", "-verify", "-binary", "-inform", "DER", "-in", f"{path}.p7s",
                  "-content", path, "-CAfile", keys / "signing.crt", "-out", "/dev/null")  # fmt: skip
        self.rapidcmf("archive", "--site", self.site_file, "--sealed", "-o", "copy", str(message))
        opened = self.tool("openssl", "cms", "-decrypt", "-binary", "-inform", "DER", "-in", "copy",
                           "-recip", keys / "storage.crt", "-inkey", keys / "storage.key")  # fmt: skip
        self.assertTrue(opened.stdout == path.read_bytes())

    def test_a_short_wide_row_is_held_for_review(self) -> None:
        rows = [["Sample", *profile(1)], ["S1", *profile(1).values()], ["S2", *profile(2).values()]]
        del rows[2][-2]
        self.write("wide.txt", "".join("\t".join(row) + "\n" for row in rows))
        self.write("booking.csv", booking_table(booking(1), booking(2)))
        inputs = ("--calls", "wide.txt", "--booking", "booking.csv")
        report = self.export_files(*inputs, status=1)
        self.assertEqual((report["held"], rules(report, "error")), (["S2"], ["calls-shifted"]))
        self.assertEqual(list(self.delivered()), ["S1"])
        self.export_files(*inputs, "--release", "S2")
        self.assertEqual(list(self.delivered()), ["S1", "S2"])

    def test_a_run_is_written_signed_and_sealed(self) -> None:
        loci = profile(1, TH01="9.3,6", TPOX="8,8", FGA="20.0,09")
        offence = "Robbery <armed> & \"other\" — José's"
        report = self.export(
            [("S1", loci)], [booking(1, ARRESTOFFENSECATEGORY=offence)],
            "--kit", "globalfiler express", "--batch", "CART-1",
        )  # fmt: skip
        (path,) = self.dropped()
        self.assertRegex(path.name, r"^UNIT-7_\d{8}T\d{6}_000001\.xml$")
        (message,) = report["messages"]
        self.assertEqual(
            (message["id"], Path(message["file"]).name, message["delivered"], message["specimens"]),
            (1, path.name, True, ["S1"]),
        )
        specimen = specimens_in(path)["S1"]
        self.assertEqual(specimen["loci"], {**loci, "TH01": "6,9.3", "TPOX": "8", "FGA": "9,20"})
        self.assertEqual(specimen["ARRESTOFFENSECATEGORY"], offence)
        self.assertEqual(set(specimen["kits"].values()), {"GlobalFiler Express"})
        content = path.read_bytes()
        self.assertTrue(content.startswith(b"<?xml"))
        self.assertEqual(content.count(b"\n"), content.count(b"\r\n"))
        self.assertNotRegex(content, rb"/>|<(\w+)></\1>|ALTSOURCEORI")
        for element in (f"<SOURCEORI>{ORI}<", "<MSGCREATORUSERID>op1<", "<BATCHID>CART-1<"):
            self.assertIn(element.encode(), content)
        self.check_with_openssl(path, 1)
        self.assertEqual(list((self.site / "staging").glob("*.xml*")), [])

    def test_calls_join_on_the_identifier_and_not_on_row_order(self) -> None:
        samples = [("W2", profile(2)), ("S1", profile(1))]
        self.export(samples, [booking(1), booking(2, SWABID="W2")])
        self.assertEqual(
            {id: s["loci"] for id, s in self.delivered().items()},
            {"S1": profile(1), "S2": profile(2)},
        )

    def test_each_arresting_agency_gets_its_own_file(self) -> None:
        agencies = {1: "", 2: "ZZ0020000", 3: ORI, 4: "ZZ0030000", 5: "ZZ0020000"}
        report = self.export(
            [(f"S{n}", profile(n)) for n in agencies],
            [booking(n, ALTSOURCEORI=ori) for n, ori in agencies.items()],
        )
        self.assertEqual(
            [(m["id"], m["specimens"]) for m in report["messages"]],
            [(1, ["S1", "S3"]), (2, ["S2", "S5"]), (3, ["S4"])],
        )
        self.assertEqual(
            [re.findall("<ALTSOURCEORI>(.*)<", path.read_text()) for path in self.dropped()],
            [[], ["ZZ0020000"], ["ZZ0030000"]],
        )

    def test_an_exported_specimen_is_skipped_held_or_resent(self) -> None:
        run = [("S1", profile(1))]
        self.export(run, [booking(1)])
        again = self.export(run, [booking(1)], "--batch", "other")
        self.assertEqual((again["messages"], again["skipped"]), ([], ["S1"]))
        self.assertIn("already-exported", rules(again))
        for samples, record in (
            (run, booking(1, ARRESTOFFENSECATEGORY="Arson")),
            ([("S1", profile(1, TH01="9.3"))], booking(1)),
        ):
            changed = self.export(samples, [record], "--release", "S1", status=1)
            self.assertEqual((changed["held"], rules(changed, "error")), (["S1"], ["export-changed"]))
        resent = self.export(run, [booking(1)], "--resend")
        self.assertEqual([(m["id"], m["specimens"]) for m in resent["messages"]], [(2, ["S1"])])

    def test_a_swab_or_profile_under_another_person_is_held_for_review(self) -> None:
        self.export([("W", profile(1))], [booking(1, SWABID="W")])
        samples = [("W", profile(2)), ("S3", profile(1, SE33="17,18"))]
        bookings = [booking(2, SWABID="W"), booking(3)]
        report = self.export(samples, bookings, status=1)
        self.assertEqual(report["held"], ["S2", "S3"])
        self.assertEqual(rules(report, "error"), ["swab-reused", "profile-shared"])
        self.export(samples, bookings, "--release", "S2", "--release", "S3")
        self.assertEqual(list(self.delivered()), ["S1", "S2", "S3"])
        self.assertIn("release", self.rapidcmf("audit", "--site", self.site_file).stdout.decode())
        self.assertEqual(self.export(samples, bookings)["skipped"], ["S2", "S3"])

    def test_the_same_person_may_be_booked_again(self) -> None:
        self.export([("S1", profile(1))], [booking(1)])
        self.export([("S2", profile(1))], [booking(2, SID=booking(1)["SID"])])
        self.assertEqual(list(self.delivered()), ["S1", "S2"])

    def test_a_dry_run_changes_nothing(self) -> None:
        report = self.export([("S1", profile(1))], [booking(1)], "--dry-run")
        self.assertEqual([(m["specimens"], m["delivered"]) for m in report["messages"]], [(["S1"], False)])
        for folder in ("drop", "state"):
            names = [path.name for path in (self.site / folder).iterdir()]
            self.assertEqual(names, ["new-site"] if folder == "state" else [])

    def test_bad_input_is_named_and_uses_no_message_id(self) -> None:
        calls = calls_table(("S1", profile(1)))
        self.write("calls.txt", calls)
        self.write("booking.csv", booking_table(booking(1)))
        cut = '<?xml version="1.0"?>\n<CODISImportFile xmlns="urn:CODISImportFile-schema"><SPEC'
        for option, content, rule in (
            ("--calls", "", "file-empty"),
            ("--calls", cut, "file-cut-off"),
            ("--calls", bytes(range(256)) * 8, "file-binary"),
            ("--calls", booking_table(booking(1)), "file-kind"),
            ("--booking", "", "file-empty"),
            ("--booking", calls, "file-kind"),
        ):
            with self.subTest(option=option, rule=rule):
                self.write("bad", content)
                good = ("--calls", "calls.txt", "--booking", "booking.csv")
                report = self.export_files(*good, option, "bad", status=1)
                self.assertEqual([(f["file"], f["rule"]) for f in report["findings"]], [("bad", rule)])
                self.assertEqual(list((self.site / "drop").iterdir()), [])
        self.assertEqual(self.export([("S1", profile(1))], [booking(1)])["messages"][0]["id"], 1)

    def test_the_header_has_the_sites_values(self) -> None:
        self.configure("", agency="destination_ori: ZZ0090000")
        device = "id: UNIT-7, manufacturer: Maker, model: M1, software_version: '2.10'"
        self.site_file.write_text(self.site_file.read_text().replace("id: UNIT-7", device))
        self.export([("S1", profile(1))], [booking(1, ALTSOURCEORI="ZZ0090000")])
        start = self.dropped()[0].read_text().split("<SPECIMEN>")[0]
        found = dict(re.findall(r"<(\w+)>([^<\n]+)</", start))
        self.assertRegex(found.pop("MESSAGEDATETIME"), r"^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d$")
        self.assertEqual(found, {
            "MESSAGEVERSION": "1.0", "MESSAGETYPE": "Rapid Import", "MESSAGEID": "1",
            "MSGCREATORUSERID": "op1", "DESTINATIONORI": "ZZ0090000", "SOURCEORI": ORI,
            "INSTRUMENTID": "UNIT-7", "MANUFACTURER": "Maker", "MODEL": "M1",
            "SOFTWAREVERSION": "2.10",
        })  # fmt: skip

    def test_a_rapid_file_serves_as_booking_and_as_calls(self) -> None:
        record = booking(
            1, FBI_NUMBER_UCN="12345AB67", BOOKINGCUSTOMID="B1", ARRESTINGCUSTOMID="A1",
            ARRESTDATE="2020-03-14T08:00:00", SPECIMENCOMMENT="Second swab",
        )  # fmt: skip
        self.export([("S1", profile(1))], [{**record, "ALTSOURCEORI": "ZZ0020000"}])
        (path,) = self.dropped()
        self.assertEqual({tag: specimens_in(path)["S1"][tag] for tag in record}, record)
        self.assertEqual(self.export_files("--calls", path, "--booking", path)["skipped"], ["S1"])

    def test_an_operator_id_is_never_cut_to_fit(self) -> None:
        self.write("calls.txt", calls_table(("S1", profile(1))))
        self.write("booking.csv", booking_table(booking(1)))
        self.rapidcmf("export", "--site", self.site_file, "--calls", "calls.txt",
                      "--booking", "booking.csv", "--operator", "x" * 21, status=2)  # fmt: skip
        self.assertEqual(self.dropped(), [])

    def test_the_file_name_is_safe_whatever_the_instrument_is_called(self) -> None:
        text = self.site_file.read_text().replace("id: UNIT-7", 'id: "-../a b:é.xml"')
        self.site_file.write_text(text)
        self.export([("S1", profile(1))], [booking(1)])
        self.assertRegex(self.dropped()[0].name, r"^____a_b____xml_\d{8}T\d{6}_000001\.xml$")

    def test_the_demo_exports_four_of_five_swabs(self) -> None:
        output = self.tool("bash", SOURCE / "examples/demo.sh", self.folder / "demo").stdout.decode()
        self.assertIn("[likely-mixture]", output)
        (path,) = (self.folder / "demo/drop").glob("*.xml")
        self.assertEqual(len(specimens_in(path)), 4)

    @needs_shared
    def test_all_1036_people_of_the_nist_population_study(self) -> None:
        corpus = SHARED / "corpus/calls"
        lines = (corpus / "expected/wide_nist1036.csv.jsonl").read_text().splitlines()
        people = [json.loads(line) for line in lines]
        self.assertEqual(len(people), 1036)
        bookings = [booking(n, SPECIMENID=person["id"]) for n, person in enumerate(people)]
        random.Random(1).shuffle(bookings)
        self.write("booking.csv", booking_table(*bookings))
        report = self.export_files("--calls", corpus / "wide_nist1036.csv", "--booking", "booking.csv")
        self.assertEqual((report["held"], report["skipped"]), ([], []))

        (path,) = self.dropped()
        exported = specimens_in(path)
        self.assertEqual(len(exported), 1036)
        for n, person in enumerate(people):
            loci = {locus: ",".join(alleles) for locus, alleles in person["loci"].items()}
            specimen = exported[person["id"]]
            self.assertEqual((specimen["SID"], specimen["loci"]), (booking(n)["SID"], loci))
        self.tool("xmllint", "--noout", "--schema", SHARED / "reference/xsd/rapid-rev17.xsd", path)
        self.check_with_openssl(path, 1)
        ids = [value for b in bookings for value in (b["SID"], b["UNIQUEEVENTID"], b["SPECIMENID"])]
        self.assert_state_hides(*(id for id in ids if len(id) > 5), "Burglary", "ALLELE", "TH01")
