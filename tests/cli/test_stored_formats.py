"""A site of each released store format opens whole. The folders in tests/data never change."""

import shutil

from stores import StoreTest
from support import SOURCE


class Version1(StoreTest):
    """It has a delivered message, a queued one, a waiting booking and a refused input."""

    def setUp(self) -> None:
        super().setUp()
        shutil.rmtree(self.state)
        shutil.copytree(SOURCE / "tests/data/site-1", self.site, dirs_exist_ok=True)

    def test_what_it_holds(self) -> None:
        status = self.ask("status")
        counts = [status[key] for key in ("delivered", "queued", "waiting", "refused")]
        self.assertEqual(counts, [1, 1, 1, 1])
        self.assertEqual(len(self.ask("audit")["rows"]), 3)
        self.assertIn("ZZ0000003", self.said("item", "1"))
        self.assertEqual(self.said("item", "2"), "not a run\n")

    def test_the_archive_opens_as_openssl_opens_it(self) -> None:
        ((sealed,),) = self.sql("SELECT sealed FROM archive WHERE message = 1")
        key = self.site / "keys/trial.pem"
        command = ["openssl", "cms", "-decrypt", "-binary", "-inform", "DER", "-inkey", key]
        opened = self.tool(*command, stdin=sealed).stdout
        self.assertIn(b"<SPECIMENID>S1<", opened)
        self.assertEqual(self.run_on_site("archive", "1").stdout, opened)

    def test_the_ledger_the_queue_and_the_counter_go_on(self) -> None:
        report = self.send(1, 2, 4)
        self.assertEqual((report["skipped"], report["messages"][0]["id"]), (["S1", "S2"], 3))
        self.assertEqual(list(self.delivered()), ["S2", "S4"])
        self.run_on_site("audit")
