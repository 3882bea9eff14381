"""Runs the program as a user would, and reads what it wrote."""
import json
import os
import re
import subprocess
import tempfile
import unittest
import zlib
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = ROOT / os.environ.get("BUILD", "build")
PROGRAM = str(BUILD / "escpos-emu")
CAFE = ROOT / "examples/cafe.hex"
CUT = b"\x1dVB\0"


def job(*parts):
    """Strings are hex, and bytes are themselves."""
    return b"".join(bytes.fromhex(part) if isinstance(part, str) else part for part in parts)


def le16(*numbers):
    return b"".join((number & 0xFFFF).to_bytes(2, "little") for number in numbers)


def counted(code, *body):
    return job(code, le16(len(job(*body))), *body)


def qr(data, module=3):
    return job(counted(b"\x1d(k", b"1C", bytes([module])), counted(b"\x1d(k", b"1P0", data), counted(b"\x1d(k", b"1Q0"))


def barcode(form, data):
    return job(b"\x1dk", bytes([form]), data + b"\0" if form < 65 else bytes([len(data)]) + data)


def raster(width_bytes, rows, data=None):
    return job("1d 76 30 00", le16(width_bytes, rows), data or b"\xff" * width_bytes * rows)


def strip(width):
    """A black ESC * strip, 24 dots tall."""
    return job("1b 2a 21", le16(width), b"\xff" * 3 * width)


# A reversed space is a black cell, whatever the font looks like.
CELL = job("1d 42 01 20 1d 42 00")


def run(*arguments, stdin=b"", **options):
    return subprocess.run([PROGRAM, *map(str, arguments)], input=stdin, capture_output=True, timeout=60, **options)


class Paper:
    """A PBM's dots, a string of 0 and 1 a row."""

    def __init__(self, pbm):
        header = re.match(rb"P4\s(\d+) (\d+)\s", pbm)
        self.width, self.height = int(header[1]), int(header[2])
        stride, body = (self.width + 7) // 8, pbm[header.end():]
        assert len(body) == stride * self.height
        self.pbm = pbm
        self.rows = [format(int.from_bytes(body[at:at + stride], "big"), f"0{stride * 8}b")[:self.width]
                     for at in range(0, len(body), stride)]

    @staticmethod
    def from_png(png):
        return Paper(subprocess.run(["pngtopnm"], input=png, capture_output=True, check=True).stdout)

    def ink(self):
        inked = [y for y, row in enumerate(self.rows) if "1" in row]
        if not inked:
            return None
        left, right = min(self.rows[y].index("1") for y in inked), max(self.rows[y].rindex("1") for y in inked)
        return left, inked[0], right - left + 1, inked[-1] - inked[0] + 1

    def boxes(self):
        """The black dots as rectangles (x, y, width, height), from the top left."""
        found, growing = [], {}
        for y, row in enumerate(self.rows + [""]):
            spans = {match.span() for match in re.finditer("1+", row)}
            for left, right in set(growing) - spans:
                top = growing.pop((left, right))
                found.append((left, top, right - left, y - top))
            growing.update({span: y for span in spans - set(growing)})
        return sorted(found, key=lambda box: (box[1], box[0]))

    def scan(self):
        """What ZXing and zbar read off it: a set of (format, data)."""
        if not self.ink():
            return set()
        with tempfile.NamedTemporaryFile(suffix=".png") as file:
            subprocess.run("pnmcrop -white | pnmpad -white -left 40 -right 40 -top 40 -bottom 40 | pamenlarge 2 | pnmtopng",
                           shell=True, input=self.pbm, stdout=file, check=True)
            zxing = subprocess.run(["ZXingReader", file.name], capture_output=True).stdout.decode(errors="replace")
            zbar = subprocess.run(["zbarimg", "-q", "--nodbus", "-Supce.enable", "-Supca.enable", file.name],
                                  capture_output=True).stdout.decode(errors="replace")
        return ({(kind, data) for data, kind in re.findall(r'^Text: +"(.*?)"\n(?:Bytes.*?\n)*Format: +(\S+)', zxing, re.M | re.S)}
                | set(re.findall(r"^([\w/-]+):(.*)$", zbar, re.M)))


class Printed:
    """Everything that `render` makes of a job."""

    def __init__(self, data, profile="generic-58", *flags):
        self.arguments = ["-p", profile, *flags]
        self.data = data
        if "FUZZ_SEEDS" in os.environ and len(data) < 500:
            Path(os.environ["FUZZ_SEEDS"], f"{profile}-{zlib.crc32(data)}".replace("/", "")).write_bytes(data)
        with tempfile.TemporaryDirectory() as folder:
            done = run(*self.arguments, "-f", "pbm", "--log", f"{folder}/log", "--replies", f"{folder}/replies", stdin=data)
            assert done.returncode == 0, done.stderr
            self.events = [json.loads(line) for line in Path(folder, "log").read_text().splitlines()]
            self.replies = Path(folder, "replies").read_bytes()
        self.paper = Paper(done.stdout)
        self.warnings = [event["code"] for event in self.of_kind("warning") if event["code"] != "no-paper"]
        self.messages = done.stderr.decode()

    def of_kind(self, kind):
        return [event for event in self.events if event["event"] == kind]

    def lines(self):
        return run(*self.arguments, "-f", "text", stdin=self.data).stdout.decode().splitlines()


class Case(unittest.TestCase):
    maxDiff = None

    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def write(self, name, contents):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(contents.encode() if isinstance(contents, str) else contents)
        return path

    def assert_boxes(self, data, boxes, profile="generic-58", warnings=()):
        printed = Printed(data, profile)
        self.assertEqual((printed.paper.boxes(), printed.warnings), (boxes, list(warnings)))

    def assert_exit(self, done, status, message=""):
        output = (done.stdout + done.stderr).decode(errors="replace")
        self.assertEqual(done.returncode, status, output)
        self.assertIn(message, output)
