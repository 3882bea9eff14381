"""In a container the program is process 1, which signals reach only through a handler."""
import os
import signal
import subprocess
import unittest
from pathlib import Path

from emu import PROGRAM, ROOT, Case
from live import PATIENCE_S, wait_until

UNSHARE = ["unshare", "--user", "--pid", "--fork", "--kill-child"]


@unittest.skipIf(subprocess.run([*UNSHARE, "true"], stderr=subprocess.DEVNULL).returncode, "no namespace can be made here")
class FirstProcess(Case):
    def status_after(self, number, *arguments):
        def catches_it():
            pid = Path(f"/proc/{outer.pid}/task/{outer.pid}/children").read_text().strip()
            status = dict(line.split(":", 1) for line in Path(f"/proc/{pid}/status").read_text().splitlines()) if pid else {}
            return pid and "unshare" not in status["Name"] and int(status["SigCgt"], 16) >> (number - 1) & 1 and int(pid)
        with subprocess.Popen([*UNSHARE, PROGRAM, *arguments], stdin=subprocess.PIPE, cwd=self.folder,
                              preexec_fn=lambda: signal.signal(number, signal.SIG_DFL)) as outer:
            try:
                os.kill(wait_until(catches_it), number)
                return outer.wait(PATIENCE_S)
            finally:
                outer.kill()

    def test_a_signal_ends_each_command_that_waits_for_input(self):
        for arguments in ["-o", "out.png"], ["check"], ["trace"], ["diff", "-", ROOT / "examples/cafe.hex"], [
                "head", "--dry-run", "--wiring", ROOT / "examples/wiring.ini"]:
            for number in signal.SIGINT, signal.SIGTERM:
                self.assertEqual(self.status_after(number, *arguments), 128 + number, arguments)
        self.assertEqual(list(self.folder.iterdir()), [])
