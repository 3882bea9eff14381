"""`fix` restores what was meant, says when it cannot know, and leaves correct jobs alone."""
import base64
import json
import os
import random
import zlib
from pathlib import Path

from emu import CAFE, CUT, Case, Printed, barcode, counted, job, le16, qr, raster, run

INIT = b"\x1b@"
KICK = job("1b 70 00 19 fa")
DOTS = random.Random(3).randbytes(12 * 24).translate(bytes(range(256)).replace(b"\x10", b"\x18"))
LINK = b"https://example.com/r/0085735122006459"
RECEIPT = job(INIT, "1b 61 01", raster(12, 24, DOTS), "1d 21 11", b"Quay Deli\n", "1d 21 00 1b 61 00", b"1 x Soup     4.50\n",
              "1b 45 01", b"TOTAL 4.50\n", "1b 45 00 1d 68 50 1d 77 02", barcode(73, b"{B55156703"), b"\n", qr(LINK), "1b 74 02",
              "Gracias, hasta mañana\n".encode("cp850"), "1b 64 06", KICK, CUT)


def fix(data, *flags, profile="generic-80"):
    if "FIX_SEEDS" in os.environ and len(data) < 1000:
        Path(os.environ["FIX_SEEDS"], str(zlib.crc32(data))).write_bytes(b"\1\0" + data)
    return run("fix", "-p", profile, *flags, stdin=data)


def check(data, *flags, profile="generic-80"):
    return json.loads(run("check", "--json", "-p", profile, *flags, stdin=data).stdout)


def slipped(right, wrong, data=RECEIPT):
    right, wrong = job(right), job(wrong)
    assert right in data
    return data.replace(right, wrong, 1)


class Mending(Case):
    def assert_restored(self, broken, meant=RECEIPT, profile="generic-80"):
        self.assertFalse(check(broken, profile=profile)["ok"])
        done = fix(broken, profile=profile)
        self.assertEqual((done.returncode, done.stdout), (0, meant), done.stderr)
        return done.stderr.decode()

    def assert_declined(self, broken, words="", profile="generic-80"):
        done = fix(broken, profile=profile)
        self.assertEqual((done.returncode, done.stdout), (1, broken), done.stderr)
        self.assertIn(words, done.stderr.decode())


class Slips(Mending):
    def test_the_prefix_of_any_command(self):
        for code in ("1b 40", "1b 61 01", "1d 76 30", "1d 21 11", "1b 45 01", "1d 68 50", "1d 77 02", "1d 6b 49", "1d 28 6b", "1b 74 02",
                     "1b 64 06", "1b 70 00", "1d 56 42"):
            with self.subTest(code, slip="lost"):
                self.assert_restored(slipped(code, code[3:]))
        for code in "1b 40", "1d 76 30", "1b 45 01", "1d 68 50", "1d 77 02", "1d 6b 49", "1d 28 6b", "1b 74 02", "1b 64 06", "1b 70 00", "1d 56 42":
            with self.subTest(code, slip="other"):
                self.assert_restored(slipped(code, {"1b": "1d", "1d": "1b"}[code[:2]] + code[2:]))

    def test_ways_to_miswrite_a_byte(self):
        for right, wrong in [("1d 68 50", b"\x1dh80"), ("1d 77 02", b"\x1dw2"), ("1d 21 11", b"\x1d!17"), ("1b 64 06", b"\x1bd6"),
                             (KICK, b"\x1bp\x0025250"), ("1d 21 11", b"\x1d!0x11"), ("1b 61 01", b"\\x1ba\\x01"), ("1b 61 01", b"<ESC>a\x01"),
                             ("1b 61 01", "1b 20 61 20 01"), ("1b 45 01", "1b 1b 45 01"), ("1d 56 42", "1d 76 42"), ("1d 56 42", "29 56 42"),
                             ("1d 76 30", "1d 76 00"), ("1d 76 30", b"\x1dvO"), ("1d 77 02", b"\x1dwn\x02"), ("1d 6b 49 0a", "1d 6b 49"),
                             ("1d 28 6b 03 00", "1d 28 6b 00 03"), ("1d 28 6b 03 00", "1d 28 6b 03"), ("1d 76 30 00", "1d 76 30"),
                             ("1b 45 01", b"1B4501"), ("1b 45 01", b"27,69,1"), ("1b 45 01", b"ESC E\x01"), ("1d 77 02", b"undefinedw\x02"),
                             ("1b 45 01", "←E\x01".encode()), ("1d 21 11", "1b 1d 21 11"), (counted(b"\x1d(k", b"1Q0"), b""),
                             ("1b 45 01", b"27E\x01")]:
            with self.subTest(wrong):
                self.assert_restored(slipped(right, wrong))

    def test_lengths(self):
        stored = job(b"\x1d(k", le16(len(LINK) + 3))
        for right, wrong in [(stored, job(b"\x1d(k", le16(len(LINK)))), (stored, b"\x1d(k410"), (stored, b"\x1d(kx29x00"), (stored, b"\x1d(k"),
                             ("30 00 0c 00", "30 00 60 00"), ("1d 6b 49 0a", "1d 6b 49 08")]:
            with self.subTest(wrong):
                self.assert_restored(slipped(right, wrong))
        self.assertIn(("QRCode", LINK.decode()), Printed(RECEIPT, "generic-80").paper.scan())

    def test_what_a_call_put_before_a_symbols_data_does_not_get_into_it(self):
        for lead in b"\n", b"\r\n", bytes([len(LINK)]), bytes([0, len(LINK)]):
            self.assertIn("between the symbol's header and its data", self.assert_restored(slipped(LINK, lead + LINK)))
        link = b"https://example.com/".ljust(ord("h") + 1, b"7")
        self.assert_restored(slipped(le16(len(link) + 3), le16(len(link) + 2), qr(link)), qr(link))

    def test_a_picture_that_was_written_out(self):
        for dots in DOTS.hex().encode(), base64.b64encode(DOTS):
            self.assert_restored(slipped(DOTS, dots))

    def test_a_kick_gets_usual_times_and_gives_back_the_next_command(self):
        self.assertIn("usual values", self.assert_restored(slipped(KICK, "1b 70 00")))
        self.assert_restored(job(b"Sale\n", "1b 70 00", INIT, b"Next\n"), job(b"Sale\n", KICK, INIT, b"Next\n"))

    def test_a_slip_that_is_made_everywhere_is_mended_where_it_hardly_shows(self):
        meant = job(INIT, "1b 2d 01", b"Order 413", "1b 2d 00", b"\nTea\n", CUT)
        self.assert_restored(meant.replace(b"\x1b-", b"-"), meant)
        meant = job(INIT, "1b 21 30", b"Quay Deli\n", "1b 21 00", b"Tea\n", CUT)
        self.assert_restored(job(INIT, b"\x1b!48Quay Deli\n\x1b!0Tea\n", CUT), meant)

    def test_a_slip_whose_remains_hinder_the_cure_of_the_next(self):
        meant = job(b"Tea 4.50\n", "1d 68 50", barcode(73, b"{B55156703"), b"\nThanks\n")
        self.assert_restored(slipped("1d 68 50 1d 6b", b"\x1dh80\x1bk", meant), meant)

    def test_every_receipt_of_a_long_job(self):
        broken = slipped("1d 6b 49", "1b 6b 49")
        said = self.assert_restored(RECEIPT * 30 + broken * 30, RECEIPT * 60)
        self.assertIn(f"stdin:{59 * len(RECEIPT) + broken.index(job('1b 6b'))}: mended", said)

    def test_settings_reach_a_slip_far_behind_them(self):
        start = job(INIT, "1b 74 11", "Чай чёрный 1.00\n".encode("cp866") * 3000)
        self.assert_restored(job(start, "Спасибо за покупку\n".encode()), job(start, "Спасибо за покупку\n".encode("cp866")))


class Channels(Mending):
    def test_a_whole_job(self):
        text = RECEIPT.decode("latin-1")
        for broken in text.encode(), text.encode("utf-16"), text.encode("utf-16-be"), RECEIPT.replace(b"\n", b"\r\n"), RECEIPT.hex(" ").encode():
            with self.subTest(broken[:12]):
                self.assert_restored(broken)

    def test_line_ends_that_were_left_as_escapes(self):
        meant = job(INIT, "1b 61 01", b"Quay Deli\n", "1b 61 00", b"1 x Soup     4.50\n" * 30, "1b 45 01", b"TOTAL\n\n\n", CUT)
        self.assert_restored(meant.replace(b"\n", b"\\n"), meant)

    def test_text_alone_in_utf_16(self):
        for encoding in "utf-16", "utf-16-le", "utf-16-be":
            done = fix(job(INIT, "1b 61 01", "Спасибо за покупку\n".encode(encoding), "1b 45 01", "Итого 4.50".encode(encoding), b"\n", CUT))
            self.assertEqual((done.returncode, [line.strip() for line in Printed(done.stdout, "generic-80").lines()]),
                             (0, ["Спасибо за покупку", "Итого 4.50", "[[cut]]"]))

    def test_text_gets_a_page_that_has_it(self):
        for text in "Café crème", "Спасибо за покупку", "Ευχαριστώ, Zażółć 5 €", "谢谢光临":
            done = fix(job(INIT, text.encode(), b"\n", "c4" * 8, b"\n"))
            self.assertEqual(Printed(done.stdout, "generic-80").lines(), [text, "─" * 8], done.stderr)
            self.assertEqual(done.returncode, 0)

    def test_a_string_that_held_both_bytes_and_real_characters(self):
        done = fix(job(raster(12, 24, DOTS).decode("latin-1").encode(), "Спасибо за покупку\n".encode()))
        self.assertEqual((done.returncode, Printed(done.stdout, "generic-80").lines()), (0, ["[[image 96x24]]", "Спасибо за покупку"]))
        self.assertIn(DOTS, done.stdout)

    def test_the_wrong_page_is_changed_and_the_text_is_not(self):
        text = "Привет, дорогой гость\n".encode("cp1251")
        self.assert_restored(job("1b 74 11", text), job("1b 74 2e", text))

    def test_a_rule_in_the_printers_own_page_stays_a_rule(self):
        done = fix(job("1b 74 00", "Bäckerei Groß\n".encode("cp1252"), "c4" * 48, "\nVielen Dank für Ihren Einkauf\n".encode("cp1252")))
        self.assertEqual(Printed(done.stdout, "generic-80").lines(), ["Bäckerei Groß", "─" * 48, "Vielen Dank für Ihren Einkauf"])


class Cures(Mending):
    def test_what_the_printer_advises(self):
        for broken, meant in [(job(b"Thank you", CUT), job(b"Thank you\n", CUT)), (b"Thank you", b"Thank you\n"),
                              (b"Tea 2.50\rCake 3.00\n", b"Tea 2.50\nCake 3.00\n"),
                              (job("1b 4c", b"On a page\n"), job("1b 4c", b"On a page\n\f")),
                              (job("1d 77 06", barcode(73, b"{B1234567890")), job("1d 77 03", barcode(73, b"{B1234567890")))]:
            with self.subTest(broken):
                self.assert_restored(broken, meant)
        self.assert_restored(job(b"Thank you\n", "1d 56 01"), job(b"Thank you\n", CUT), "tm-t88v")


class Doubts(Mending):
    def test_rivals_that_print_differently(self):
        self.assert_declined(job(INIT, "1b 61 1b 45 01", b"Quay Deli\n"), "does not show which was meant")
        self.assert_declined(job(INIT, "21 10", b"Quay Deli\n"), "1d 21 10")

    def test_information_that_is_gone(self):
        self.assert_declined(RECEIPT.decode("latin-1").encode("ascii", "replace"))
        self.assert_declined(RECEIPT.decode(errors="replace").encode(), "U+FFFD")
        self.assert_declined("Thanks 😀\n".encode(), "U+1F600")

    def test_a_job_that_was_cut_short_is_not_made_whole(self):
        whole = job(barcode(73, b"{B123456"), qr(b"example.com"), raster(4, 10, DOTS[:40]))
        for size in range(1, len(whole)):
            self.assertEqual(fix(whole[:size]).stdout, whole[:size])

    def test_a_quiet_result_is_not_enough(self):
        for broken, profile in [(job("1b 61 09", b"Quay Deli\n"), "generic-80"), (b"<html><body>Quay Deli</body></html>\n", "generic-80"),
                                (b"SIZE 50 mm,30 mm\nGAP 2 mm,0\nCLS\nPRINT 1\n", "generic-80"), (job(b"hi", CUT), "generic-80"),
                                (job(b"7F3A00", CUT), "generic-80"), (job(b"G2QE", CUT), "generic-80"), (job(b"Tea", "1b 61 02 09", b"2.50\n"), "generic-80"),
                                (job(b"Paid in full\n\n\n\n\n", "1d 56 00"), "basic-58"), (b"Row 2 ".ljust(29) + b"12.50\n", "generic-58")]:
            with self.subTest(broken):
                self.assert_declined(broken, profile=profile)

    def test_a_cure_does_not_make_room_for_what_was_never_text(self):
        self.assert_declined(job("1b 74 e4 1b 61 01", "El Rincón\n".encode("cp1252")), profile="tm-t88v")
        self.assert_declined(job(b"Quay Deli\n", "1b 69 00 00", b"Tea\n"), profile="tm-t88v")
        self.assert_declined(job(b"Order 272\x1b|!rvC\n"), profile="tm-t88v")
        self.assert_declined(b"%1B%40%1Ba%01Quay+Deli%0ATea+2.50%0A%1DV%42%00")

    def test_what_can_be_mended_is_though_a_problem_is_left(self):
        wide = b"Soup".ljust(50) + b"4.50\n"
        done = fix(job(wide, b"Paid\n\n\n\n\n\n", "1d 6d"))
        self.assertEqual((done.returncode, done.stdout), (1, job(wide, b"Paid\n\n\n\n\n\n", "1b 6d")))
        self.assertIn(b"1 edit, 1 problem left", done.stderr)


class CorrectJobs(Case):
    def test_they_come_out_unchanged(self):
        for data in [RECEIPT, b"", job(b"Paid\n", "1b 70 00 1b 70 01"), job("1b 34 01", b"Italic", "1b 34 00 0a"), b"CAFE\0\nPizza\0\n",
                     job(b"Sale\n", "1d 61 02", b"Next\n"), job("1b 33 33", b"Tea\n", "1b 4a 31"), job("1d 21 30", b"1", "1d 21 33", b"4\n"),
                     b"C:\\temp\\new\n", b"@shop on all networks\n", b"5\n"]:
            with self.subTest(data):
                done = fix(data)
                self.assertEqual((done.returncode, done.stdout), (0, data), done.stderr)

    def test_an_allowed_warning_is_not_mended(self):
        for data, code in (b"Thank you", "unprinted"), (job(b"Tea\n", "1b 64 33"), "bad-parameter"):
            self.assertEqual((fix(data).returncode, fix(data, "--allow", code).stdout), (0, data))
            self.assertNotEqual(fix(data).stdout, data)

    def test_exit_0_means_that_check_passes_the_result(self):
        pick = random.Random(1)
        for _ in range(60):
            at = pick.randrange(len(RECEIPT) - 200, len(RECEIPT))
            done = fix(RECEIPT[:at] + pick.randbytes(pick.randrange(2)) + RECEIPT[at + pick.randrange(3):])
            self.assertIn(done.returncode, (0, 1))
            self.assertTrue(done.returncode or check(done.stdout)["ok"])


class Findings(Case):
    def test_check_gives_the_proven_edit_as_the_cure(self):
        [found] = check(job(INIT, b"Paid\n\n\n\n\n\n", "1d 6d"))["warnings"]
        self.assertEqual((found["level"], found["code"], found["cause"], found["cure"]),
                         ("cause", "unknown-command", "ESC m: it starts with the wrong prefix", "in hex, 1d 6d should be 1b 6d (partial cut)"))
        self.assertEqual(found["edit"], {"offset": 12, "size": 2, "places": 1, "hex": "1b6d"})

    def test_text_from_the_job_does_not_end_the_cause(self):
        [found] = check("Привет; до свидания\n".encode())["warnings"]
        self.assertIn('"Привет; до свидания"', found["cause"])
        self.assertEqual(found["message"], f"{found['cause']}; {found['cure']}")
        [logged] = Printed("Привет; до свидания\n".encode(), "generic-80").of_kind("warning")
        self.assertEqual(logged["cause"], found["cause"])

    def test_a_cause_does_not_claim_what_remains_without_it(self):
        wrong_length = job("1d 6b 02 0d", b"4006381333931\0\n")
        found = check(job(INIT, "1d 51 20", wrong_length), profile="generic-58")["warnings"]
        self.assertEqual([(each["code"], each["offset"]) for each in found], [("unknown-command", 2), ("wrong-length", 5)])
        found = check(job(b"\x1d(k", le16(900), b"1P0", LINK, counted(b"\x1d(k", b"1Q0"), "1b 61 09", b"Bye\n"))["warnings"]
        self.assertEqual([(each["code"], each["offset"]) for each in found], [("wrong-length", 0), ("bad-parameter", 16 + len(LINK))])

    def test_a_parameter_that_the_printer_ignores_is_not_taken_for_text(self):
        [found] = check(job("1b 21 80", b"Hi\n"), profile="58lm")["warnings"]
        self.assertEqual((found["cure"], found.get("edit")), ("leave it clear", None))

    def test_a_refuted_cure_is_not_offered(self):
        broken = slipped(job("1d 21 11", b"Quay"), job("1d", b"Quay"))
        self.assertIn("send xL = 13", Printed(broken, "generic-80").messages)
        found = check(broken)["warnings"][0]
        self.assertEqual((found["code"], found.get("cure")), ("wrong-length", None))

    def test_every_printer_gets_the_same_verdict_alone_and_among_all(self):
        verdicts = run("check", "--json", "-p", "all", stdin=job(b"Paid\n\n\n\n\n\n", "1d 6d")).stdout.splitlines()
        self.assertFalse({each["profile"]: each["ok"] for each in map(json.loads, verdicts)}["tm-t88v"])


class Command(Case):
    BROKEN, MEANT = job(b"Paid\n\n\n\n\n\n", "1d 6d"), job(b"Paid\n\n\n\n\n\n", "1b 6d")

    def test_json_goes_where_the_job_does_not(self):
        done = fix(self.BROKEN, "--json")
        report = json.loads(done.stderr)
        self.assertEqual((done.stdout, report["ok"], report["warnings"], report["complete"]), (self.MEANT, True, [], True))
        self.assertEqual([(each["offset"], each["size"], each["hex"]) for each in report["edits"]], [(10, 2, "1b6d")])
        done = fix(self.BROKEN, "--json", "-o", self.folder / "out.bin")
        self.assertEqual((json.loads(done.stdout), (self.folder / "out.bin").read_bytes()), (report, self.MEANT))

    def test_pasted_bytes_in_and_hex_out(self):
        self.assertEqual(fix(self.BROKEN.hex(" ").encode(), "--input", "hex").stdout, self.MEANT)
        self.assert_exit(run("fix", CAFE, "-o", self.folder / "cafe.hex"), 0, "0 edits, ok")
        self.assertEqual(run("-f", "pbm", self.folder / "cafe.hex").stdout, run("-f", "pbm", CAFE).stdout)

    def test_what_it_refuses(self):
        path = self.write("job.bin", self.BROKEN)
        self.assert_exit(run("fix", path, "-o", path), 2, "is the input")
        self.assertEqual(path.read_bytes(), self.BROKEN)
        self.assert_exit(run("fix", path, "-o", self.folder / "job.b64"), 2, ".bin or .hex")
        self.assert_exit(run("fix", path, "-o", "/dev/full"), 2, "cannot write")
        xml = b'<epos-print xmlns="http://www.epson-pos.com/schemas/2011/03/epos-print"><text>Hi&#10;</text></epos-print>'
        self.assert_exit(fix(xml, "--input", "epos"), 2, "only ESC/POS")

    def test_a_limit_is_a_problem_that_is_left(self):
        self.assert_exit(fix(b"\x1bd\x10" * 50, "--max-length", "0.1"), 1, "[limit]")
