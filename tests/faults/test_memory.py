"""Each of our allocations fails in turn. AddressSanitizer reports any leak or misuse."""

from harness import FaultTest


class Memory(FaultTest):
    def sweep(self, **env: str) -> None:
        export = self.exporting("first")
        for at in self.each(self.calls(export, "memory", **env)):
            with self.subTest(at=at):
                result = self.faulty(export, "memory", at, **env)
                # Once the message is delivered, recording that is tried a second time.
                self.assertTrue(self.dropped() or b"memory" in result.stderr + result.stdout)
                self.assertIn(result.returncode, (0, 3, 4))
                self.assert_honest(result)
                if result.returncode != 3:
                    self.recover()

    def test_an_export(self) -> None:
        self.sweep()

    def test_an_export_that_does_the_helpers_work_itself(self) -> None:
        self.sweep(FAULT_NO_THREAD="1")

    def test_what_the_helper_fails_at_is_done_again(self) -> None:
        export = self.exporting("first")
        (self.folder / "calls.log").touch()
        calls = self.calls(export, "memory", FAULT_ON_HELPER="1")
        if not calls:
            self.skipTest("no helper starts with one processor, or an old OpenSSL")
        for at in self.each(calls):
            with self.subTest(at=at):
                result = self.faulty(export, "memory", at, FAULT_ON_HELPER="1")
                self.assertEqual(result.returncode, 0, result.stderr)
                self.assert_exactly_once(1)

    def test_an_export_that_can_start_no_thread(self) -> None:
        result = self.serve(self.exporting("first"), {"FAULT_NO_THREAD": "1"}, None)
        self.assertEqual(result.returncode, 0, result.stderr)
        self.assert_exactly_once(1)
        self.run_on_site("audit")

    def test_the_commands_of_the_store(self) -> None:
        self.send(1)
        self.queue(2)
        site = ["--site", str(self.site_file)]
        # Until the store is opened, all commands allocate alike, as the export has shown.
        self.snapshot()
        self.faulty(["settle", *site, "1"], "memory", -1, FAULT_LOG="start.log")
        start = len((self.folder / "start.log").read_text().splitlines())
        for words in ("status", "audit", "archive 1", "purge --specimen S2 --undelivered"):
            arguments = [*words.split(), *site]
            for at in self.each(self.calls(arguments, "memory")):
                if at > start:
                    with self.subTest(command=words, at=at):
                        result = self.faulty(arguments, "memory", at)
                        self.assertIn(b"memory", result.stderr + result.stdout)
                        if result.returncode != 0:
                            self.assertEqual(result.returncode, 3)
                            self.assertEqual(len(self.actions()), 3)
