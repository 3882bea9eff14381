"""A receipt that relies on what the ones before it left in the printer: its inspection, and printing it again.

SEED and ROUNDS in the environment try other random jobs.
"""
import json
import os
import random

from emu import CUT, barcode, counted, job, le16, qr, run
from live import LiveCase, wait_until

RUSSIAN, THANKS = b"\x1bt\x11", "Спасибо за покупку\n".encode("cp866")
PRINT_QR = counted(b"\x1d(k", b"1Q0")


def graphic(function, key, fill):
    return counted(b"\x1d(L", b"0", bytes([function]), b"0", key, b"\1", le16(16, 8), b"1", bytes([fill]) * 16)


def print_graphic(function, key):
    return counted(b"\x1d(L", b"0", bytes([function]), key, b"\1\1")


def character(code, fill):
    return job(b"\x1b&\3", bytes([code, code, 12]), bytes([fill]) * 36)


def nv_image(fill):
    return job("1c 71 01 01 00 01 00", bytes([fill]) * 8)


# What one receipt leaves, and what the next prints with it.
LEFT_BEHIND = {
    "code page": (RUSSIAN, THANKS),
    "a setting before a refused one": (b"\x1ba\1\x1ba\7", b"x\n"),
    "styles": (job("1b 21 38 1b 45 00 1d 42 01 1b 61 01"), b"x\n"),
    "an underline's thickness": (job("1b 2d 02 1b 2d 00"), b"\x1b!\x80x\n"),
    "a margin in other units": (job("1d 50 32 32 1d 4c 0a 00 1b 33 0b 1d 50 00 00"), b"x\nx\n"),
    "tabs of another width": (job("1d 21 10 1b 44 03 00 1d 21 00"), b"a\tb\n"),
    "a setting that came in mid-line": (b"\x1ba\1x\x1ba\2\n", b"x\n"),
    "page mode's own spacing": (job("1b 4c 1b 33 50 1b 54 01 1b 53 1b 57", le16(0, 0, 200, 200)), b"x\nx\n\x1bLa\nb\x0c"),
    "user characters": (job(character(65, 0xAA), character(66, 0xF0), character(65, 0x0F), "1b 25 01"), b"ABC\n"),
    "multibyte mode": (job("1c 26 1c 21 04"), "谢谢\n".encode("gbk")),
    "a downloaded image": (job("1d 2a 01 01", b"\x5a" * 8), b"\x1d/\0"),
    "a graphic, past a reset": (job(graphic(83, b"AA", 0xAA), graphic(83, b"BB", 0xF0), "1b 40"), b"\x1b@" + print_graphic(85, b"AA")),
    "a page area that has been reset": (job("1b 57", le16(0, 0, 99, 99), "1b 4c", graphic(83, b"AA", 0xAA), "1b 53"), b"\x1bLa\x0c"),
    "characters, then a downloaded image": (job(character(65, 0xAA), "1b 25 01 1d 2a 01 01", b"\x5a" * 8), b"A\n"),
    "an NV image": (nv_image(0xAA), b"\x1b@\x1cp\1\0"),
    "a symbol's data": (qr(b"r/7", 6), PRINT_QR),
    "barcode settings": (job("1d 68 20 1d 77 02 1d 48 02"), barcode(69, b"A1")),
    "a macro": (b"\x1d:shop\n\x1bE\1\x1d:", b"\x1b@\x1d^\2\0\0x\n"),
    "what a macro set": (b"\x1d:\x1bE\1\x1d:\x1b@\x1d^\1\0\0", b"x\n"),
    "a serial number": (b"\x1dC2\7\0\x1dc\n", b"\x1dc\n"),
    "saved settings": (job("1b 45 01", counted(b"\x1d(M", b"\1\1"), counted(b"\x1d(M", b"\3\1"), "1b 45 00"), b"\x1b@x\n"),
}


class ReplayCase(LiveCase):
    def print_again(self, server, number):
        """Returns the copy's number."""
        last = server.ids()[-1]
        self.assertEqual(server.status_of(f"/api/print?receipt={number}", b""), 202)
        return wait_until(lambda: server.ids(f"?after={last}"))[0]

    def assert_same_files(self, server, one, other):
        for extension in "png", "txt", "bin":
            self.assertEqual(server.get(f"/api/receipts/{one}.{extension}"), server.get(f"/api/receipts/{other}.{extension}"))


class Inheritance(ReplayCase):
    def test_each_kind_survives_a_restart(self):
        server = self.serve("-p", "generic-80")
        for left, uses in LEFT_BEHIND.values():
            server.print(job(left, b"first\n", CUT, uses, CUT, counted(b"\x1d(M", b"\3\0"), "1b 40"))
        self.assertEqual(server.stop(), 0)
        server = self.serve("-p", "generic-80")
        server.print(job("1d 21 11 1b 7b 01", nv_image(0xFF), "1d 21 11 1b 7b 01"))
        for number, (name, (_, uses)) in enumerate(LEFT_BEHIND.items(), 1):
            with self.subTest(name):
                self.assertEqual(server.get(f"/api/receipts/{2 * number}.bin"), uses + CUT)
                own, other = (server.get(f"/api/receipts/{2 * number}/inspection{query}") for query in ("", "?profile=generic-80"))
                self.assertEqual((own["as_printed"], own["warnings"], own["commands"][0]["offset"]), (True, [], 0))
                self.assertEqual((other["dots"], other["warnings"]), (own["dots"], []))
                self.assert_same_files(server, 2 * number, self.print_again(server, 2 * number))

    def test_the_hex_dump(self):
        server = self.serve()
        server.print(counted(b"\x1d(A", b"\0\1"))
        server.print(b"x\n")
        self.assertEqual((server.texts()[1][:5], server.get("/api/receipts/2/inspection")["as_printed"]), ("78 0A", True))

    def test_another_printer_reads_the_inherited_code_page_its_own_way(self):
        server = self.serve("-p", "generic-80")
        server.print(RUSSIAN + (THANKS + CUT) * 2)
        for profile, is_right in ("tm-t88v", True), ("my-e3", False):
            first, second = (server.get(f"/api/receipts/{number}/inspection?profile={profile}") for number in (1, 2))
            self.assertEqual(second["dots"], first["dots"])
            self.assertEqual([warning["code"] for warning in second["warnings"]], [warning["code"] for warning in first["warnings"]])
            self.assertEqual(any("earlier receipt" in warning["message"] for warning in second["warnings"]), not is_right)
        self.assertEqual(server.get("/api/receipts/2/inspection")["cells"][0][0], 0)

    def test_what_is_stored_does_not_grow(self):
        server = self.serve("-p", "generic-80", "--keep", "50")
        logo = job("1d 2a 20 20", b"\x55" * 8192)
        server.print(RUSSIAN + logo + b"".join(job("1b 45 01 1b 2d 02 1b 2d 00 1b 33", bytes([30 + number % 9]), character(65 + number % 3, number % 256),
                                                   qr(b"%d" % number), THANKS, "1b 45 00", CUT) for number in range(1500)))
        sizes = [len(json.dumps(server.get(f"/api/receipts/{number}.json")["inherited"])) for number in server.ids()]
        self.assertLess(max(sizes), 600)
        self.assertTrue(server.get("/api/receipts/1500/inspection")["as_printed"])

    def test_a_receipt_that_starts_afresh_stores_nothing_and_nor_does_a_golden(self):
        server = self.serve()
        server.print(job(qr(b"secret"), CUT, b"\x1b@x\n", CUT))
        self.assertNotIn("inherited", server.get("/api/receipts/2.json"))
        sales = self.write("sales.bin", job(qr(b"secret"), CUT, b"x\n", CUT))
        self.assert_exit(run("run", "--expect", self.folder / "expected", "--update", "--", "sh", "-c", f'cat {sales} >"$ESCPOS_TTY"'), 0)
        self.assertNotIn("inherited", json.loads((self.folder / "expected/000002.json").read_text()))

    def test_damage_gives_other_dots_and_no_trouble(self):
        server = self.serve()
        server.print(job(nv_image(0xAA), RUSSIAN, b"x\n", CUT, THANKS, b"\x1cp\1\0", CUT))
        log = server.out / "000002.jsonl"
        good = log.read_text()
        for old, new in [("1b7411", bad) for bad in ("zz", "1d7630", "1b4c41", "1d3a410a1d5600", "1d284102000001")] + [('"width": 8', '"width": 9999')]:
            self.assertIn(old, good)
            log.write_text(good.replace(old, new))
            self.assertFalse(server.get("/api/receipts/2/inspection")["as_printed"])
            self.assertEqual(server.status_of("/api/print?receipt=2", b""), 202)

    def test_random_settings(self):
        r = random.Random(int(os.environ.get("SEED", 1)))

        def setting():
            small = bytes([r.randrange(3)])
            return r.choice([
                r.choice([b"\x1b!", b"\x1b3", b"\x1c!"]) + bytes([r.randrange(32, 256)]), b"\x1d!" + r.choice([b"\0", b"\1", b"\x11"]),
                r.choice([b"\x1bE", b"\x1b-", b"\x1bM", b"\x1ba", b"\x1b{", b"\x1bV", b"\x1dB", b"\x1b%", b"\x1bR", b"\x1bt"]) + small,
                r.choice([b"\x1b ", b"\x1bT", b"\x1dH"]) + small,
                b"\x1dP" + bytes([r.choice([0, 100])] * 2), b"\x1dL" + le16(r.randrange(15)), b"\x1bD" + bytes([r.randint(1, 9), 0]), b"\x1b2",
                character(r.choice(b"AB"), r.choice([0x33, 0xCC])), b"\x1b?A", graphic(83, r.choice([b"AA", b"BB"]), r.randrange(32, 256)),
                counted(b"\x1d(L", b"0RAA"), counted(b"\x1d(M", bytes([r.randint(1, 3), r.randrange(2)])), b"\x1b@", b"x",
                b"\x1d*\1\1" + b"\x5a" * 8,
                b"\x1bW" + le16(0, 0, 300, r.randint(60, 99)), qr(b"%d" % r.randrange(99), r.randint(2, 4)), b"\x1b3" + bytes([r.randint(50, 70)]),
            ])
        uses = [b"A#\tB\x9b\n", b"A\nB\n", PRINT_QR, print_graphic(85, b"AA"), barcode(69, b"1"), b"\x1dc\n", b"\x1d/\0"]
        for profile in "generic-80", "tm-t88v":
            server = self.serve("-p", profile)
            first = len(server.ids()) + 1
            receipts = [job(*(setting() for _ in range(r.randrange(6))), b"\n", *r.sample(uses, 2),
                            *([b"\x1bL", setting(), b"A\nB\x0c"] if r.random() < 0.2 else []), b".\n", CUT) for _ in range(int(os.environ.get("ROUNDS", 150)))]
            server.print(b"".join(receipts))
            wrong = [number for number in server.ids(f"?after={first - 1}") if not server.get(f"/api/receipts/{number}/inspection")["as_printed"]]
            self.assertEqual(wrong, [], profile)
            self.assertEqual(server.stop(), 0)


class PrintAgain(ReplayCase):
    def test_a_connected_till_finds_the_printer_as_it_left_it(self):
        server = self.serve("-p", "generic-80", "--idle", "20", "--state", self.folder / "state")
        server.print(job(nv_image(0xFF), "1b 21 38 1b 61 02", b"\x1d:old\n\x1d:", character(65, 0xFF), CUT))
        sale = job(THANKS, b"A\x1dc\n\x1cp\1\0\x1d^\1\0\0", PRINT_QR, b"\x1dC2\1\0", CUT)
        till = server.connect()
        till.send(job(nv_image(0xAA), RUSSIAN, character(65, 0x0F), "1b 25 01", b"\x1d:shop\n\x1d:", qr(b"r/7"), CUT, sale))
        self.assertEqual(len(till.ask(b"\x1da\xff", 4)), 4)
        server.wait_for(3)
        self.assert_same_files(server, 1, self.print_again(server, 1))
        till.send(sale)
        server.wait_for(5)
        self.assertEqual(server.get("/api/receipts/5.png"), server.get("/api/receipts/3.png"))
        self.assertTrue(all(server.get(f"/api/receipts/{number}/inspection")["as_printed"] for number in server.ids()))
        server.set(cover="open")
        self.assertEqual(len(till.read(4)), 4)
        server.set(cover="closed")
        self.assertEqual(server.stop(), 0)
        self.assertEqual(run("--state", self.folder / "state", stdin=b"\x1cp\1\0").stdout, run(stdin=nv_image(0xAA) + b"\x1cp\1\0").stdout)

    def test_a_till_is_told_its_automatic_status_while_the_copy_is_held(self):
        server = self.serve("--idle", "20")
        server.print(b"x\n" + CUT)
        till = server.connect()
        self.assertEqual(len(till.ask(b"\x1da\xff", 4)), 4)
        server.set(cover="open")
        self.assertEqual((len(till.read(4)), server.status_of("/api/print?receipt=1", b"")), (4, 202))
        wait_until(lambda: [held["why"] for held in server.get("/api/state")["held"]] == ["fault"])
        server.set(paper="near-end")
        self.assertEqual(len(till.read(4)), 4)
        server.set(cover="closed")
        server.wait_for(2)

    def test_a_page_that_a_till_has_begun_waits(self):
        server = self.serve()
        server.print(b"one\n" + CUT)
        server.print(b"\x1bLhalf")
        self.assert_same_files(server, 1, self.print_again(server, 1))
        server.print(b" done\x0c")
        self.assertEqual(server.texts()[-1], "half done\n")

    def test_a_real_printer_is_sent_the_settings_and_then_its_own(self):
        other = LiveCase()
        other.setUp()
        self.addCleanup(other.doCleanups)
        real = other.serve()
        server = self.serve("--forward", real.addresses["tcp"])
        server.print(RUSSIAN + (THANKS + CUT) * 2 + b"\x1bt\x10")
        self.print_again(server, 2)
        server.print(b"\x80\n" + CUT)
        self.assertEqual(real.wait_for(4), ["Спасибо за покупку\n[[cut]]\n"] * 3 + ["€\n[[cut]]\n"])
        self.assertEqual(server.texts(), real.texts())

    def test_what_is_refused(self):
        server = self.serve()
        server.print(b"x\n")
        self.assertEqual([server.status_of(f"/api/print?receipt={name}", body) for name, body in [(2, b""), ("1x", b""), (1, b"y\n")]], [404, 404, 400])
