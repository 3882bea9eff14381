"""`serve --forward /dev/usb/lp0` on the kernel's own usblp, with a gadget printer on dummy_hcd."""
import random
import tempfile
import unittest
from pathlib import Path

from emu import CUT, ROOT, raster
from guest import WORK, boot, module

MODULES = "configfs", "usb-common", "usbcore", "udc-core", "dummy_hcd", "libcomposite", "usb_f_printer", "usblp"
SHORT = b"Sale\n" + CUT
ASKING = SHORT + b"\x1dr\x01"
LONG = raster(48, 1000, random.Random(1).randbytes(48000).replace(b"\x10", b"\x11")) + CUT


class Usb(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.folder = Path(cls.enterClassContext(tempfile.TemporaryDirectory()))
        boot(cls.folder, {"init": ROOT / "tests/gpio/usb-init", "escpos-emu": WORK / "v1/escpos-emu",
                          "short.bin": SHORT, "asking.bin": ASKING, "long.bin": LONG,
                          **{f"modules/{place}-{name}.ko": module(name) for place, name in enumerate(MODULES)}})

    def result(self, scenario, kind):
        return (self.folder / f"{scenario}.{kind}").read_bytes()

    def assert_ends(self, scenario, status, words=""):
        said = self.result(scenario, "said").decode()
        self.assertEqual(int(self.result(scenario, "status")), status, f"{scenario}: {said}")
        self.assertIn(words, said, scenario)

    def test_jobs_arrive_whole(self):
        for scenario, data in ("long_job", LONG), ("plugged_in_late", SHORT), ("stalled", SHORT), ("answered", ASKING):
            self.assert_ends(scenario, 0)
            self.assertEqual(self.result(scenario, "paper"), data, scenario)

    def test_the_printers_reply_comes_back(self):
        self.assertEqual(self.result("answered", "reply"), b"\x03")

    def test_a_transfer_that_never_ends_is_a_loss(self):
        for scenario in "stalled_and_unplugged", "stalled_and_stopped", "unanswered_and_unplugged":
            with self.subTest(scenario):
                self.assert_ends(scenario, 2, "[cut-off]")
