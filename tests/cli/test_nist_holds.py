"""What a calls file or a livescan says of its person holds a specimen, in export and in watch."""

from typing import Any

from nist_support import (
    DNA, DOD_HEADER, FBI_ARREST, SUBJECT, Fields, cmf33, dod, fbi, form, locus, mail, mchs, tagged,
    transaction,
)  # fmt: skip
from runs import SiteTest, booking, booking_table, calls_table, profile
from support import rules

SITE = """
export: {minimum_core_loci: 1}
watch: {calls: calls, booking: booking, operator: st1, complete: rename}
"""
BOOKED = booking_table(booking(1, SPECIMENID="SW-1", SID="VA1234567"))
Content = str | bytes


class HoldTest(SiteTest):
    def setUp(self) -> None:
        super().setUp()
        self.configure(SITE)

    def dry_run(
        self, calls: Content, bookings: tuple[Content, ...], *options: str, status: int
    ) -> dict[str, Any]:
        paths = [self.write(f"booking{i}", content) for i, content in enumerate(bookings)]
        return self.export_files(
            "--dry-run", "--calls", self.write("calls", calls), *options,
            *(argument for path in paths for argument in ("--booking", path)), status=status,
        )  # fmt: skip

    def assert_passes(self, calls: Content, *bookings: Content) -> None:
        self.assertEqual(len(self.dry_run(calls, bookings, status=0)["messages"]), 1)

    def assert_review(self, rule: str, calls: Content, *bookings: Content) -> dict[str, Any]:
        report = self.dry_run(calls, bookings, status=1)
        self.assertEqual((report["held"], set(rules(report, "error"))), (["SW-1"], {rule}))
        self.assertNotRegex(str(report), "QUILLFEATHER|OTHER|19900612|19700101")
        released = self.dry_run(calls, bookings, "--release", "SW-1", status=0)
        self.assertIn("hold-released", rules(released))
        return report

    def assert_watch_holds(self, rule: str, calls: Content, *bookings: Content) -> None:
        """The bookings wait in the store before the calls come."""
        (self.site / "calls").mkdir()
        for i, content in enumerate(bookings):
            self.write(f"site/booking/{i}", content)
        watch = "watch", "--site", self.site_file, "--once"
        self.rapidcmf(*watch)
        self.write("site/calls/run", calls)
        result = self.rapidcmf(*watch, status=1)
        self.assertIn(f"[{rule}]", (result.stdout + result.stderr).decode())
        self.assertEqual(self.dropped(), [])
        self.rapidcmf(*watch, "--operator", "op1", "--release", "SW-1")
        self.assertEqual(list(self.delivered()), ["SW-1"])


class Donors(HoldTest):
    def test_the_subjects_own_sample_passes(self) -> None:
        self.assert_passes(dod(), BOOKED)

    def test_another_donor(self) -> None:
        cases: list[Fields] = [{6: "1"}, {6: "2"}, {6: None}, {15: "1^^SW-1^^"}]
        for dna in cases:
            self.assert_review("donor-in-doubt", dod(dna=dna), BOOKED)

    def test_a_locus_number_without_a_name_holds_the_specimen(self) -> None:
        calls = dod(dna={16: "|".join([locus(62, "9.3", "6"), locus(150, "17", "18")])})
        self.assertIn("locus-unmapped", rules(self.dry_run(calls, (BOOKED,), status=1), "error"))

    def test_commingled_or_unprocessed(self) -> None:
        for dna in ({10: "2^"}, {10: "02^"}, {15: "0^0^SW-1^^"}):
            report = self.assert_review("calls-in-doubt", dod(dna={**dna}), BOOKED)
            self.assertIn("type18-sample", rules(report, "warning"))

    def test_silencing_the_warning_keeps_the_hold(self) -> None:
        self.configure(SITE + "rules: {type18-donor: off}\n")
        self.assert_review("donor-in-doubt", dod(dna={6: "1"}), BOOKED)

    def test_in_watch(self) -> None:
        self.assert_watch_holds("donor-in-doubt", dod(dna={6: "1"}), BOOKED)


class Identifiers(HoldTest):
    def rapid_file(self) -> str:
        self.export_files("--calls", self.write("a", dod()), "--booking", self.write("b", BOOKED))
        text = self.dropped()[0].read_text()
        self.setUp()
        return text

    def test_a_transaction_of_another_sid_or_ucn(self) -> None:
        self.assert_review("person-differs", dod(), BOOKED.replace("VA1234567", "VA7654321"))
        other = booking(1, SPECIMENID="SW-1", SID="VA1234567", FBI_NUMBER_UCN="999999ZZ9")
        self.assert_review("person-differs", dod(), booking_table(other))
        self.assert_review("person-differs", dod({4: "MAP"}), booking_table(other))

    def test_a_rapid_file_of_another_sid(self) -> None:
        text = self.rapid_file()
        self.assert_passes(text.replace("<SID>", "<SID> "), BOOKED)
        self.assert_review("person-differs", text.replace("VA1234567", "VA7654321"), BOOKED)
        twice = text.replace("</SID>", "</SID><SID>VA7654321</SID>")
        self.assertEqual(self.dry_run(twice, (BOOKED,), status=1)["held"], ["SW-1"])

    def test_the_calls_never_supply_an_identifier(self) -> None:
        self.assertNotIn("123456AB7", self.rapid_file())

    def test_a_donor_who_cannot_be_told(self) -> None:
        people = tagged(2, 0, FBI_ARREST), tagged(2, 1, {15: "VA7654321"})
        for link, rule in (("1", "person-differs"), (None, "donor-in-doubt")):
            calls = transaction(DOD_HEADER, *people, tagged(18, 2, {**DNA, 992: link}))
            self.assert_review(rule, calls, BOOKED)
        calls = transaction(DOD_HEADER, tagged(2, 0, {15: "VA1234567|VA2"}), tagged(18, 1, DNA))
        report = self.dry_run(calls, (BOOKED,), status=1)
        self.assertEqual(rules(report, "error"), ["livescan-ambiguous"])

    def test_in_watch(self) -> None:
        self.assert_watch_holds("person-differs", dod(), BOOKED.replace("VA1234567", "VA7654321"))


class PartialLoci(HoldTest):
    def test_one_allele_is_not_taken_for_a_homozygote(self) -> None:
        for calls in (cmf33("true"), cmf33("1"), dod(dna={16: locus(62, "7")})):
            report = self.assert_review("calls-in-doubt", calls, BOOKED)
            found = {(f["rule"], f.get("locus")) for f in report["findings"]}
            self.assertLessEqual({("locus-partial", "TH01"), ("calls-in-doubt", "TH01")}, found)
        self.assert_passes(cmf33("false"), BOOKED)

    def test_in_watch(self) -> None:
        self.assert_watch_holds("calls-in-doubt", cmf33("true"), BOOKED)


class Events(HoldTest):
    CALLS = calls_table(("SW-1", profile(1)))
    SWABS = "Specimen ID,Specimen Category,Unique Event ID\nSW-1,Arrestee,8897000231\n"
    OTHERS_FORM = form().replace("QUILLFEATHER, ORSON", "OTHER, PAT")

    def assert_differs(self, *bookings: Content) -> dict[str, Any]:
        return self.assert_review("person-differs", self.CALLS, self.SWABS, *bookings)

    def test_case_punctuation_and_missing_parts_do_not_count(self) -> None:
        for content in (
            form(), form(subject="ARR;8897000231;Quill-Feather,Orson;19900612;L"),
            form(subject="ARR; 8897000231"), form().split("\r\n\r\n", 1)[1],
        ):  # fmt: skip
            self.assert_passes(self.CALLS, self.SWABS, mail(mchs(), "the arrest"), content)

    def test_a_form_of_another_person(self) -> None:
        self.assert_differs(mchs(), self.OTHERS_FORM)
        self.assert_differs(mchs(), self.OTHERS_FORM.split("\r\n\r\n", 1)[1])
        self.assert_differs(mchs(), form().replace("19900612", "19700101"))

    def test_two_arrests_of_different_people(self) -> None:
        self.assert_differs(mchs(), mchs(person={18: "OTHER^PAT^^"}), form())
        self.configure(SITE + "livescan: {event_field: 1.009}\n")
        self.assert_differs(fbi({9: "8897000231"}), fbi({9: "8897000231"}, {18: "OTHER,PAT"}))

    def test_a_subject_line_that_contradicts_its_body(self) -> None:
        subject = SUBJECT.replace("8897000231", "123456789X")
        inputs = (self.SWABS, mail(mchs(), subject), form(subject=subject))
        self.assertEqual(rules(self.dry_run(self.CALLS, inputs, status=0)).count("livescan-doubt"), 2)
        subject = SUBJECT.replace("QUILLFEATHER", "OTHER")
        self.assertIn("livescan-subject", rules(self.assert_differs(mail(mchs(), subject), form())))
        self.assert_differs(mchs(), form().replace("Name: QUILLFEATHER", "Name: OTHER"))

    def test_in_watch(self) -> None:
        self.assert_watch_holds("person-differs", self.CALLS, self.SWABS, mchs(), self.OTHERS_FORM)
        self.assert_state_hides("QUILLFEATHER", "19900612")
