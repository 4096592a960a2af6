"""Livescan transactions and the collection form as booking data."""

import base64
import xml.etree.ElementTree as ElementTree
from typing import Any

from nist_support import (
    DNA, DOD_HEADER, FBI_ARREST, FBI_HEADER, NistTest, at, dod, faults, fbi, form, mail, mchs,
    measured, tagged, transaction,
)  # fmt: skip
from support import COMMAND, SHARED, SOURCE, needs_shared, rules

EXAMPLE = SOURCE / "examples/livescan"
EVENT = "livescan: {event_field: 1.009}"
MCHS_BOOKING = {
    "UNIQUEEVENTID": "8897000231",
    "ARRESTINGCUSTOMID": "24-000317",
    "ARRESTDATE": "2024-03-04T00:00:00",
    "FINGERPRINTDATE": "2024-03-05T00:00:00",
    "ARRESTOFFENSECATEGORY": "Burglary of a dwelling",
    "ALTSOURCEORI": "MS0990100",
}
FBI_BOOKING = {
    "SID": "VA1234567",
    "FBI_NUMBER_UCN": "123456AB7",
    "ARRESTINGCUSTOMID": "CASE-7",
    "ARRESTDATE": "2024-03-04T00:00:00",
    "FINGERPRINTDATE": "2024-03-05T00:00:00",
    "ARRESTOFFENSECATEGORY": "Robbery; Assault",
    "ALTSOURCEORI": "VA0990100",
}


class Reading(NistTest):
    def test_an_mchs_arrest_as_it_may_be_saved(self) -> None:
        message = mail(mchs())
        head, body = message.split("\r\n\r\n")
        attached = f"Subject: a\n\n--b\n\nSee below.\n--b\n{head}\n\n{body}--b--\n"
        for content in (
            mchs(), mchs() + b"\r\n", message, message.replace("\r\n", "\n"),
            message.replace("\r\n", " \r\n\r\n"), message.encode("utf-16"),
            message + "\r\n-- \r\nSent from the livescan.\r\n", attached,
            base64.b64encode(mchs()).rstrip(b"="),
        ):  # fmt: skip
            shown = self.show(content, EVENT)
            self.assertEqual((shown["bookings"], faults(shown)), ([MCHS_BOOKING], []))
            self.assertEqual([part["type"] for part in shown["records"]], [1, 2, 4])
            self.assertNotRegex(str(shown), "QUILLFEATHER|19900612")

    def test_a_damaged_message_names_its_line(self) -> None:
        lines = mail(mchs()).split("\r\n")
        lines[10] = "> " + lines[10]
        (found,) = self.show("\r\n".join(lines), status=1)["findings"]
        self.assertEqual((found["rule"], found["line"]), ("file-syntax", 11))

    def test_fbi_and_dod_fields(self) -> None:
        self.assertEqual(self.show(fbi())["bookings"], [FBI_BOOKING])
        for domain in ("NORAM^", "DoD_EBTS20_EBTS12^1.0", "DoD EBTS^v4.1"):
            shown = self.show(fbi({13: domain}, {701: "8897000231"}), EVENT)
            self.assertEqual(shown["bookings"], [{**FBI_BOOKING, "UNIQUEEVENTID": "EVENT-0001"}])
            self.assertIn("date-without-time", rules(shown, "warning"))

    def test_a_corrections_record_takes_the_sites_event_field(self) -> None:
        (booking,) = self.show(mchs({4: "DOC"}), EVENT)["bookings"]
        self.assertEqual(
            booking,
            {"UNIQUEEVENTID": "ls990001-20240305-0042", "FINGERPRINTDATE": "2024-03-05T00:00:00"},
        )

    def test_charges_are_kept_whole(self) -> None:
        def offence(*sizes: int) -> tuple[str, list[str]]:
            shown = self.show(fbi(person={47: "|".join("^" + "x" * size for size in sizes)}))
            return shown["bookings"][0]["ARRESTOFFENSECATEGORY"], faults(shown)

        self.assertEqual(offence(149, 149), ("x" * 149 + "; " + "x" * 149, []))
        self.assertEqual(offence(149, 150, 5), ("x" * 149, [at("livescan-charges", "2.047")]))
        self.assertEqual(offence(301), ("x" * 301, []))
        (booking,) = self.show(mchs(person={705: "1-2^^^^1^^A^|3-4^Arson^^^1^^A^"}))["bookings"]
        self.assertEqual(booking["ARRESTOFFENSECATEGORY"], "1-2; Arson")

    def test_a_charge_keeps_its_supplement(self) -> None:
        charges = "1-2^Murder^Conspiracy, Abet^^1^^A^|3-4^^Attempt^^1^^A^"
        (booking,) = self.show(mchs(person={705: charges}))["bookings"]
        expected = "Murder (Conspiracy, Abet); 3-4 (Attempt)"
        self.assertEqual(booking["ARRESTOFFENSECATEGORY"], expected)

    def test_a_charge_out_of_its_place_is_not_dropped(self) -> None:
        for charges in ("MURDER|20240303^Trespass", "MURDER", "^Trespass^20240303^MURDER"):
            shown = self.show(fbi(person={47: charges}), status=1)
            self.assertEqual(faults(shown), [at("nist-separator", "2.047")])
        self.show(fbi(person={47: "^Trespass^|^"}))
        self.assert_faults([(fbi(person={47: "MURDER"}), [at("nist-field-missing", "2.047")])])

    def test_doubtful_values_are_errors(self) -> None:
        for sid in ("VA1|VA2", "VA1^VA2"):
            shown = self.show(fbi(person={15: sid}), status=1)
            self.assertEqual(faults(shown), [at("livescan-ambiguous", "2.015")])
            self.assertNotIn("SID", shown["bookings"][0])
        self.show(fbi(person={15: "VA1|VA1"}))
        self.show(fbi(person={15: "VA1|VA2"}), "livescan: {fields: {SID: none}}")
        for sid in ("VA\udce91", "VA1\x002", "1" * 20000):
            shown = self.show(fbi(person={15: sid}), status=1)
            self.assertIn(at("nist-field-value", "2.015"), faults(shown))
        two = transaction(FBI_HEADER, tagged(2, 0, {15: "VA1"}), tagged(2, 1, {14: "AB2"}))
        self.assertEqual(faults(self.show(two, EVENT, status=1)), ["livescan-ambiguous"] * 2)
        twice = transaction(FBI_HEADER, (2, 0, measured(2, b"2.002:0\x1d2.015:A\x1d2.015:B")))
        self.assertEqual(self.show(twice, status=1)["bookings"], [])

    def test_rival_values_are_never_settled_by_their_order(self) -> None:
        for number, value in ((9, "A^B"), (38, "20240305^20240306"), (45, "20240304^20240101")):
            shown = self.show(fbi(person={number: value}), status=1)
            self.assertEqual(faults(shown), [at("livescan-ambiguous", f"2.{number:03}")])
        shown = self.show(mchs(person={702: "MS0990100|MS0990200"}), status=1)
        self.assertEqual(faults(shown), [at("livescan-ambiguous", "2.702")])
        self.show(fbi(person={9: "A^A", 73: "VA0990100^VA0990200"}))
        self.show(fbi(person={17: "VA77^S"}), "livescan: {fields: {SID: 2.017.1}}")
        for number, value in ((6, "0|1"), (10, "4^|2^"), (992, "0|1"), (992, "0^1")):
            shown = self.show(dod(dna={number: value}), status=1)
            self.assertIn(at("livescan-ambiguous", f"18.{number:03}"), faults(shown))
            self.assertEqual("SPECIMENID" in shown["bookings"][0], number == 10)

    def test_a_fault_that_leaves_the_values_usable_warns(self) -> None:
        shown = self.show(mchs(person={701: "8897000232"}))
        self.assertEqual(faults(shown), [at("livescan-doubt", "2.701")])
        for content in (mchs(person={701: "8897000232"}), form(number="8897000232")):
            shown = self.show(content, "rules: {livescan-doubt: error}", status=1)
            self.assertEqual(shown["bookings"], [])

    def test_only_the_subjects_own_profile_gets_the_booking(self) -> None:
        (booking,) = self.show(dod())["bookings"]
        self.assertEqual(booking, {**FBI_BOOKING, "SPECIMENID": "SW-1"})
        for dna in ({6: "1"}, {15: "1^^SW-1^^"}):
            shown = self.show(dod(dna={**dna}))
            self.assertEqual(shown["bookings"], [FBI_BOOKING])
            self.assertEqual(faults(shown), [at("type18-donor", "18.006")])
        people = tagged(2, 0, FBI_ARREST), tagged(2, 1, {15: "VA7654321"})
        for link, expected in (("1", ["VA7654321"]), (None, []), ("9", [])):
            shown = self.show(transaction(DOD_HEADER, *people, tagged(18, 2, {**DNA, 992: link})))
            self.assertEqual([b["SID"] for b in shown["bookings"] if "SPECIMENID" in b], expected)

    def test_the_form(self) -> None:
        first = {"SID": "MS09912345", "UNIQUEEVENTID": "8897000231"}
        shown = self.show(form())
        self.assertEqual((shown["format"], shown["bookings"]), ("mchs-dna-form", [first]))
        self.assertEqual(self.show(form().replace("System", "System (MCHS)"))["bookings"], [first])
        other = form("MS09954321", "123456789X", "ARR; 123456789X")
        notice = other.replace("DNA Database Collection Form", "COURT Disposition Form")
        shown = self.show(form() + notice + other)
        second = {"SID": "MS09954321", "UNIQUEEVENTID": "123456789X"}
        self.assertEqual((shown["bookings"], faults(shown)), ([first, second], []))
        for broken in (form() + "(SID): MS1\n", form().split("345")[0], form("MS099=\n12345")):
            self.assertEqual(faults(self.show(broken, status=1)), ["mchs-form"])

    def test_a_value_on_the_form_is_never_cut(self) -> None:
        for broken in (
            form("MS099 12345"), form("MS099 AB"), form("MS099\n12345"),
            form(number="8897000231 7"), form(number="8897000231 ATN: 123456789X"),
        ):  # fmt: skip
            self.assertEqual(faults(self.show(broken, status=1)), ["mchs-form"])
        self.assertEqual(self.show(form("MS09912345\n"))["bookings"][0]["SID"], "MS09912345")

    def test_an_arrest_and_a_form_in_one_file_are_refused(self) -> None:
        arrest, far = mail(mchs()), "Text.\n" * 30000
        for content in (arrest + "\n" + form(), form() + arrest, form() + far + arrest):
            shown = self.show(content, status=1)
            self.assertEqual((faults(shown), shown["bookings"]), (["file-syntax"], []))


class SiteProfiles(NistTest):
    STATE = """
name: example
extends: fbi-ebts
recognise: [{1.008: VA*}]
bookings: [{types: CAR, fields: {UNIQUEEVENTID: 2.701, SID: 2.702.2}}]
fields:
  2.701: {name: tracking number, required: true, length: 4, characters: N}
"""

    def test_a_state_is_a_data_file(self) -> None:
        self.write("state.yaml", self.STATE)
        site = "livescan: {profiles: [state.yaml]}"
        shown = self.show(fbi(person={701: "1234", 702: "S^VA77"}), site)
        self.assertEqual(shown["bookings"], [{"SID": "VA77", "UNIQUEEVENTID": "1234"}])
        self.assert_faults([(fbi(), [at("nist-field-missing", "2.701")]), (mchs(), [])], site)

    def test_faults_are_the_sites(self) -> None:
        def refusal(site: str) -> str:
            arguments = "--site", self.write("site.yaml", site), self.write("input", fbi())
            return self.rapidcmf("show", *arguments, status=2).stderr.decode()

        self.assertIn("co-defendants", refusal("livescan: {event_field: 2.009}"))
        self.assertIn("no field of Type 1 or 2", refusal("livescan: {event_field: TCN}"))
        self.assertIn("must be mchs", refusal("livescan: {profile: texas}"))
        self.assertIn("state.yaml", refusal("livescan: {profiles: [state.yaml]}"))
        for old, new, expected in (
            ("fbi-ebts", "example", "state.yaml:3: extends"),
            ("SID:", "SSID:", "state.yaml:5: "),
            ("length: 4", "length: four", "state.yaml:7: length"),
            ("length", "lenght", '"length"'),
            ("[{1.008: VA*}]", "VA", "state.yaml:4: recognise"),
        ):
            self.write("state.yaml", self.STATE.replace(old, new))
            self.assertIn(expected, refusal("livescan: {profiles: [state.yaml]}"))


class Export(NistTest):
    def export(self, *bookings: str | bytes, status: int) -> dict[str, Any]:
        if not (self.folder / "site").exists():
            self.rapidcmf("init", "site", "--ori", "MS0990000", "--instrument", "RAPID-01")
        paths = [self.write(f"booking{i}", content) for i, content in enumerate(bookings)]
        return self.report(
            "export", "--site", "site/site.yaml", "--operator", "jdoe", "--dry-run",
            "--calls", EXAMPLE / "genotypes.csv", "--booking", EXAMPLE / "swabs.csv",
            *(argument for path in paths for argument in ("--booking", path)), status=status,
        )  # fmt: skip

    def test_the_example(self) -> None:
        self.tool("sh", EXAMPLE / "export.sh", "site", env={"RAPIDCMF": COMMAND})
        (path,) = (self.folder / "site/drop").glob("*.xml")
        self.assertTrue(self.validate(path, status=0)["schema_valid"])
        values = {e.tag.split("}")[1]: e.text for e in ElementTree.parse(path).iter()}
        expected = {**MCHS_BOOKING, "SID": "MS09912345", "SPECIMENID": "MS24-000101"}
        self.assertEqual({tag: values[tag] for tag in expected}, expected)
        self.assertNotRegex(path.read_text(), "QUILLFEATHER|19900612")

    def test_what_cannot_be_a_booking(self) -> None:
        report = self.export(mchs({4: "APP"}), fbi({4: "MAP"}), fbi(), status=1)
        self.assertEqual(rules(report).count("livescan-applicant"), 2)
        self.assertIn("livescan-event-missing", rules(report, "error"))

    def test_only_an_arrest_is_a_booking(self) -> None:
        self.export(mchs(), form(), status=0)
        with (self.folder / "site/site.yaml").open("a") as site:
            site.write(f"\n{EVENT}\n")
        others = ["MPR", "DEU", "AMN", "LFS", "SRE", "CAR|MAP", None]
        report = self.export(fbi({4: "APP"}), *(fbi({4: kind}) for kind in others), status=1)
        self.assertEqual(rules(report).count("livescan-applicant"), 1)
        self.assertEqual(rules(report).count("livescan-no-arrest"), len(others))
        for kind, warns in (("CAR", False), ("CNA", False), ("BOOK", True)):
            report = self.export(fbi({4: kind, 9: "8897000231"}), status=0)
            self.assertEqual("livescan-type-unknown" in rules(report, "warning"), warns)

    def test_two_sids_for_one_arrest_hold_the_specimen(self) -> None:
        self.assertEqual(self.export(mchs(), form(), status=0)["held"], [])
        report = self.export(mchs(), form(), form("MS09954321"), status=1)
        self.assertEqual(report["held"], ["MS24-000101"])


@needs_shared
class Corpus(NistTest):
    def test_values(self) -> None:
        expected = {
            "mchs-arr.eml": {"UNIQUEEVENTID": "8000000002", "ARRESTDATE": "2002-04-05T00:00:00"},
            "mchs-doc.eml": {"FINGERPRINTDATE": "2002-04-05T00:00:00", "UNIQUEEVENTID": None},
            "nbis-valid1.1-CAR.an2": {"SID": "AV12345", "ARRESTDATE": "1990-03-02T00:00:00"},
            "openebts-NISTFile-CAR.ebts": {"ARRESTDATE": "2008-07-09T00:00:00",
                                           "ARRESTOFFENSECATEGORY": "Armed Robbery"},
            "jet-empty_image.eft": {"SID": "WV99999"},
            "fbi-ebts10-Template-CAR.xml": {"SID": "NY12345678", "FBI_NUMBER_UCN": "62760NY12",
                                            "ARRESTDATE": "1995-03-24T00:00:00",
                                            "ARRESTOFFENSECATEGORY": "DUI"},
        }  # fmt: skip
        for name, values in expected.items():
            (booking,) = self.report("show", SHARED / "corpus/nist" / name)["bookings"]
            self.assertEqual({tag: booking.get(tag) for tag in values}, values)

    def test_records(self) -> None:
        counts = {
            "mchs-app.eml": 16,
            "biocts-pass-type-1-long-fieldnumber.an2": 2,
            "nist-AllFields-2013.xml": 27,
        }
        for name, count in counts.items():
            shown = self.report("show", SHARED / "corpus/nist" / name)
            self.assertEqual((len(shown["records"]), shown["bookings"]), (count, []))
