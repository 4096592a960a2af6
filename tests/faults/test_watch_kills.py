"""A watch is killed at each of its I/O calls, from its first look at an inbox."""

from harness import QUICK, FaultTest


class Kills(FaultTest):
    def test_a_pair_arrives_once_and_leaves_the_inboxes(self) -> None:
        inboxes = {"calls": "first.txt", "booking": "first.csv"}
        self.settings(watch={**{n: n for n in inboxes}, "operator": "st1", "complete": "marker"})
        for inbox, name in inboxes.items():
            self.write(f"{self.site / inbox}/{name}.done", "")
            (self.folder / name).rename(self.site / inbox / name)
        watch = ["watch", "--once", "--site", str(self.site_file)]
        calls = self.calls(watch)
        for at in self.each(calls, "^(unlink|rename|fsync|fdatasync)", "first.csv"):
            with self.subTest(at=at, call=calls[at - 1]):
                self.faulty(watch, "kill", at)
                self.consume()
                self.assertEqual(self.serve(watch, QUICK, None).returncode, 0)
                self.assert_exactly_once(1)
                self.assertEqual([p for n in inboxes for p in (self.site / n).iterdir()], [])
                self.assertEqual(self.sql("SELECT id FROM items"), [])
