"""Real client software, unmodified, against a private printer."""
import os
import subprocess
from pathlib import Path

import serial

from emu import CAFE, CUT, PROGRAM, Paper, job, run
from live import LiveCase

HERE = Path(__file__).parent


class Clients(LiveCase):
    def test_node_thermal_printer(self):
        done = subprocess.run([PROGRAM, "run", "-p", "generic-80", "--out", self.folder, "--", "node", HERE / "thermal-printer.js"],
                              capture_output=True, timeout=60)
        self.assert_exit(done, 0, "connected: true, status: 00")
        self.assertEqual([path.name for path in self.folder.glob("*.png")], ["000001.png"])
        self.assertRegex((self.folder / "000001.txt").read_text(), r"(?s)Crème brûlée +5\.90.*\[\[cut\]\]")
        self.assertLessEqual({("QR-Code", "https://example.com/r/7"), ("CODE-128", "SALE-7")},
                             Paper.from_png((self.folder / "000001.png").read_bytes()).scan())

    def test_cups_socket_backend(self):
        server = self.serve()
        data = self.write("job.bin", job(*(line.split("#")[0] for line in CAFE.read_text().splitlines())))
        done = subprocess.run(["/usr/lib/cups/backend/socket", "1", "user", "receipt", "2", "", data], capture_output=True, timeout=60,
                              env={**os.environ, "DEVICE_URI": f"socket://{server.addresses['tcp']}/?snmp=false"})
        self.assert_exit(done, 0)
        self.assertEqual([path.read_bytes() for path in sorted(server.out.glob("*.png"))], [run(CAFE).stdout] * 2)

    def test_pyserial(self):
        server = self.serve("--pty", self.folder / "printer", "--realtime", "--flow", "xonxoff")
        for count, paper, status in (1, "ok", b"\x12"), (2, "near-end", b"\x1e"):
            server.set(paper=paper)
            with serial.Serial(str(self.folder / "printer"), 9600, timeout=20, xonxoff=True) as port:
                port.write(job("10 04 04"))
                self.assertEqual(port.read(1), status)
                port.write(job(b"serial\n", bytes(20000), CUT, "1d 72 02"))
                self.assertEqual(port.read(1), b"\1")
            self.assertEqual(server.texts(), ["serial\n[[cut]]\n"] * count)
