"""What release 1.1.0 stored of jobs that later releases record more of. It wrote tests/released/1.1.0, which never changes."""
import shutil

from emu import ROOT, run
from test_replay import ReplayCase

BY_TCP = 'for job in "$@"; do cat "$job" >/dev/tcp/$ESCPOS_HOST/$ESCPOS_PORT; done'
BY_PTY = 'for job in "$@"; do cat "$job" >"$ESCPOS_TTY"; sleep $0; done'


class Released(ReplayCase):
    def setUp(self):
        super().setUp()
        self.old = shutil.copytree(ROOT / "tests/released/1.1.0", self.folder / "old")
        self.jobs = sorted(self.old.glob("goldens/*.bin"))

    def expect(self, *flags):
        return run("run", "-p", "tm-t20iii", "--expect", self.old / "expected", *flags, "--", "bash", "-c", BY_TCP, "0", *self.jobs)

    def change(self, name, old, new):
        path = self.old / "goldens" / name
        self.assertIn(old, path.read_bytes())
        path.write_bytes(path.read_bytes().replace(old, new))

    def test_its_goldens_pass_and_can_fail(self):
        self.assert_exit(run("test", self.old / "goldens"), 0, "4 goldens are of release 1.1")
        self.assert_exit(self.expect(), 0, "4 matching")
        self.change("cut-twice.bin", b"2.50", b"3.50")
        self.assert_exit(run("test", self.old / "goldens"), 1, "3 passed")
        self.assert_exit(self.expect(), 1, "3 matching")

    def test_an_update_makes_them_stricter(self):
        self.assert_exit(self.expect("--update"), 0)
        self.assert_exit(self.expect(), 0)
        self.change("cut-twice.bin", b"\n\n\x1dVB\0", b"")
        self.change("qr-model-1.bin", b"1A1", b"1A2")
        self.assert_exit(self.expect(), 1, "2 matching")

    def test_kicks_that_it_divided_by_a_close_of_the_pty(self):
        for pause in "0", "0.1":
            self.assert_exit(run("run", "--expect", self.old / "pty", "--", "bash", "-c", BY_PTY, pause, *[self.old / "goldens/kick-first.bin"] * 2), 0)

    def test_its_receipts_are_served_and_printed_again_with_the_present_settings(self):
        shutil.copytree(self.old / "receipts", self.folder / "out")
        server = self.serve()
        for stored in (self.old / "receipts").glob("000002.*"):
            self.assertEqual(server.get(f"/api/receipts/2{stored.suffix}"), stored.read_bytes())
        self.assertEqual([server.get(f"/api/receipts/{number}/inspection")["as_printed"] for number in (1, 2)], [True, False])
        self.assertEqual(server.status_of("/api/receipts/2.pdf"), 200)
        server.print(b"\x1bt\x11")
        self.assert_same_files(server, 2, self.print_again(server, 2))
