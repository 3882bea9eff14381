"""Jobs that are legal and still plainly wrong are named and mended, and their look-alikes are not."""
import math

from emu import CELL, CUT, Case, Printed, barcode, counted, job, le16, raster, run

INIT = b"\x1b@"
LEFT, CENTRE, RIGHT = b"\x1ba\0", b"\x1ba\1", b"\x1ba\2"


def drawn(width, height, is_black):
    return ["".join("01"[bool(is_black(x, y))] for x in range(width)) for y in range(height)]


def wheel(width, height, spokes=3):
    """A ring with spokes, which touches all four edges."""
    def is_black(x, y):
        across, down = (2 * x + 1) / width - 1, (2 * y + 1) / height - 1
        radius = math.hypot(across, down)
        return radius < 1 and (radius > 0.7 or math.sin(spokes * math.atan2(down, across)) > 0.6)
    return drawn(width, height, is_black)


def inverted(rows):
    return [row.translate(str.maketrans("01", "10")) for row in rows]


def framed(rows, dots):
    blank = ["0" * (len(rows[0]) + 2 * dots)] * dots
    return blank + ["0" * dots + row + "0" * dots for row in rows] + blank


def packed(rows):
    size = (len(rows[0]) + 7) // 8
    return b"".join(int(row.ljust(size * 8, "0"), 2).to_bytes(size, "big") for row in rows)


def as_raster(rows):
    return raster((len(rows[0]) + 7) // 8, len(rows), packed(rows))


def as_graphic(rows):
    return counted(b"\x1d(L", b"0p0\1\0011", le16(len(rows[0]), len(rows)), packed(rows)) + counted(b"\x1d(L", b"02")


def as_strip(rows):
    return job(b"\x1b*", b"!" if len(rows) == 24 else b"\1", le16(len(rows[0])), packed(["".join(column) for column in zip(*rows)]))


def sliced(rows, command=as_strip, after=b"\n", height=24):
    return b"".join(command(rows[top:top + height]) + after for top in range(0, len(rows), height))


def cast(text):
    return bytes(ord(character) & 0xFF for character in text)


LOGO = wheel(96, 72)


class Plain(Case):
    def findings(self, data, profile="generic-80"):
        """Of the rules alone, with no experiment."""
        return [each for each in Printed(data, profile).of_kind("warning") if each["level"] != "consequence"]

    def assert_only(self, data, code, *words, profile="generic-80", is_note=False):
        found = self.findings(data, profile)
        self.assertEqual([(each["code"], each["level"] == "note") for each in found], [(code, is_note)], found)
        for each in words:
            self.assertIn(each, found[0]["message"])

    def assert_quiet(self, *jobs, profile="generic-80"):
        for data in jobs:
            self.assertEqual(self.findings(data, profile), [], data[:60])

    def mended(self, data, profile="generic-80"):
        done = run("fix", "-p", profile, stdin=data)
        self.assertEqual(done.returncode, 0, done.stderr)
        return done.stdout

    def assert_mends_to(self, data, meant, profile="generic-80"):
        self.assertEqual(Printed(self.mended(data, profile), profile).paper.boxes(), Printed(meant, profile).paper.boxes())


class Slices(Plain):
    def test_strips_at_too_wide_a_spacing(self):
        for profile, units in ("generic-80", 24), ("tm-t88v", 48):
            data = INIT + sliced(LOGO) + b"Tea\nCake\n"
            self.assert_only(data, "image-slices", "3 slices", "gap of 6 dots", f"ESC 3 {units} ", profile=profile)
            self.assert_mends_to(data, job(b"\x1b3", bytes([units]), sliced(LOGO), b"\x1b2Tea\nCake\n"), profile)

    def test_the_jobs_own_spacing_is_restored(self):
        self.assert_mends_to(b"\x1b3\x32" + sliced(LOGO) + b"Tea\nCake\n", b"\x1b3\x18" + sliced(LOGO) + b"\x1b3\x32Tea\nCake\n")

    def test_strips_are_judged_by_where_they_land(self):
        thin = b"\x1b3\x18" + sliced(LOGO, height=8)
        self.assert_quiet(thin, b"\x1b3\0" + sliced(LOGO), sliced(LOGO, after=b"\x1bJ\x10"))
        self.assert_only(thin, "image-slices", "gap of 16 dots", profile="nt-5890k")
        self.assert_quiet(sliced(LOGO, as_raster), profile="nt-5890k")  # which swallows that LF

    def test_feeds_between_slices_that_feed_themselves(self):
        for command in as_raster, as_graphic:
            self.assert_only(sliced(LOGO, command), "image-slices", "gap of 30 dots", "no LF")
            self.assert_mends_to(CENTRE + sliced(LOGO, command), CENTRE + command(LOGO))

    def test_strips_with_no_feed(self):
        for rows in LOGO, wheel(576, 72):
            data = sliced(rows, after=b"") + b"\n"
            self.assert_only(data, "image-slices", "side by side", "ESC J 24")
            self.assert_mends_to(data, as_raster(rows))

    def test_page_mode(self):
        start = job(b"\x1bL\x1d$", le16(24))
        for command, after, words in [(as_strip, b"", "side by side"), (as_strip, b"\n", "gap of 6"), (as_strip, b"\x1bJ\x10", "over each other"),
                                      (as_graphic, b"", "over each other"), (as_raster, b"", "side by side")]:
            with self.subTest(words, command=command.__name__):
                data, meant = (start + sliced(LOGO, command, feed) + b"\f" for feed in (after, b"\x1bJ\x18"))
                self.assert_quiet(meant)
                self.assert_only(data, "image-slices", words)
                self.assert_mends_to(data, meant)

    def test_modules_that_end_at_each_seam(self):
        symbol = drawn(96, 96, lambda x, y: pow(x // 6 * 31 + y // 6 * 17 + 2, 5, 101) % 2)
        self.assert_only(sliced(symbol), "image-slices", "4 slices")

    def test_separate_pictures(self):
        banners = [inverted(framed(wheel(200, 24, spokes), 4)) for spokes in (3, 5)]
        bars = [drawn(96, height, lambda x, y: x * x % 7 < 3) for height in (48, 40)]
        tiles = b"".join(as_strip([row[left:left + 32] for row in LOGO[top:top + 24]]) + b"\n" * (left == 64)
                         for top in (0, 24, 48) for left in (0, 32, 64))
        self.assert_quiet(*(b"\n".join(map(as_raster, pictures)) for pictures in ([LOGO, LOGO], [LOGO, wheel(96, 72, 4)], banners, bars)),
                          b"".join(as_strip(wheel(32, 24, spokes)) for spokes in (2, 3, 4)) + b"\n",
                          sliced(LOGO, after=b" Tea\n"), b"\x1b3\x18" + tiles)


class DarkPictures(Plain):
    def test_solid_black_and_inverted(self):
        for rows, words in (["1" * 90] * 72, "solid black"), (inverted(framed(wheel(88, 64), 4)), "white on black"):
            for name, data in ("GS v 0", as_raster(rows)), ("GS ( L", as_graphic(rows)), ("ESC *", b"\x1b3\x18" + sliced(rows)):
                self.assert_only(data, "image-dark", name, words, is_note=True)
                self.assert_exit(run("check", stdin=data), 0)

    def test_rules_banners_and_frames(self):
        frame = inverted(framed(inverted(framed(LOGO, 8)), 2))
        self.assert_quiet(raster(48, 3), raster(2, 80), as_raster(inverted(framed(wheel(376, 40), 4))), as_raster(frame),
                          as_raster(frame + ["0" * len(frame[0])] + frame * 2))


class SetC(Plain):
    def test_digits_as_text(self):
        for data, meant in (b"{C20240517", "20240517"), (b"{BNo.{C13579", "No.13579"), (b"{C2024-AB-0517", "2024-AB-0517"):
            self.assert_only(b"\x1dw\2" + barcode(73, data), "symbol-data", "{B")
            self.assertIn(("Code128", meant), Printed(self.mended(b"\x1dw\2" + barcode(73, data)), "generic-80").paper.scan())

    def test_digits_that_fit_only_as_pairs(self):
        for digits in "12345678901234567890", "123456789012345678901":
            mended = self.mended(b"\x1dw\2" + barcode(73, b"{C" + digits.encode()), "generic-58")
            self.assertIn(("Code128", digits), Printed(mended).paper.scan())

    def test_real_pairs(self):
        self.assert_quiet(*(barcode(73, data) for data in (b"{C\x14\x18217", b"{C12", b"{B2024{C\5\x11", b"{B{{C1234")))


class LostLetters(Plain):
    def test_question_marks_among_letters_that_survived(self):
        for start, text, encoding in [(b"", "Çay\nŞeker\nYoğurt\nKaşarlı tost\nGünaydın", "gbk"), (b"", "Masło\nMąka\nRóża", "latin-1"),
                                      (b"\x1bt\x11", "Хліб білий", "cp866"), (as_raster(LOGO), "1/2 Straße\nMüller", "ascii")]:
            self.assert_only(start + text.encode(encoding, "replace") + b"\n", "mangled-bytes", 'became "?"')

    def test_questions_and_links(self):
        self.assert_quiet(b"Lost? Ask!\nshop.com?ref\nshop.com?from\nwww.a.io?code\na/b?c\nWhy?Because\n",
                          b"\x1bt\x10" + "¿Qué tal? ¿Más?\nDía ???? ??:??\n".encode("cp1252") * 2,
                          b"\x1bt\x15" + "อร่อยไหม?ขอบคุณ\n".encode("cp874") * 3)

    def test_letters_cast_to_bytes(self):
        for text, words in [("Спасибо за покупку", "cp866, and send ESC t 17"), ("ИТОГО 120.00\nСПАСИБО", '"СПАСИБО"'),
                            ("Ευχαριστούμε πολύ", '"Ευχαριστούμε πολύ"'), ("תודה רבה", "Hebrew"), ("مرحبا بالعالم\nشكرا لزيارتكم", "Arabic"),
                            ("สวัสดีครับ", "Thai"), ("Masło\nMąka\nRóża\nDziękujemy", "accented"), ("Çay\nYoğurt\nKaşarlı tost\nFındık", "accented")]:
            with self.subTest(text):
                self.assert_only(INIT + cast(text) + b"\n", "mangled-bytes", "low byte", words)

    def test_no_page_is_offered_for_letters_that_are_gone(self):
        for data in cast("Спасибо за покупку\n"), "Masło\nMąka\nRóża\n".encode("latin-1", "replace"):
            self.assert_exit(run("fix", stdin=data), 1)

    def test_codes_and_signs(self):
        self.assert_quiet(b"2@15 A=20% B=5%\nAID:A0000000031010\n<<COPY>> **VOID**\n(01)04012345678901(10)A1B2\nCHEF'S 5'11\"\n12:30:45 3*4=12\n",
                          b"order_id dueDate myBank\nitem1 a|b payBy\n", b"3(A)(1)(A)(I)\n<><><><><>\n" + bytes(range(32, 80)) + b"\n")


class Utf16(Plain):
    def test_text_alone(self):
        for text in "Чай\n", "谢谢光临\n", "合计 12.50\n欢迎再来\n", "Total 5\n谢谢\n", "ありがとうございました\n", "감사합니다\n", "ขอบคุณครับ\n":
            for encoding in "utf-16-le", "utf-16-be", "utf-16":
                with self.subTest(text, encoding=encoding):
                    self.assert_only(INIT + text.encode(encoding) + CUT, "mangled-bytes", "UTF-16")

    def test_ascii_prints_right_unless_it_has_a_mark(self):
        self.assert_only(INIT + "Hi\n".encode("utf-16-le"), "mangled-bytes", "UTF-16", is_note=True)
        self.assert_only(INIT + "Hi\n".encode("utf-16"), "mangled-bytes", "UTF-16")

    def test_strings_that_end_in_nul(self):
        self.assert_quiet(b"Bush hid the facts\n\0Tea\n\0\n\0\n\0002.50\n\0", b"\x1c&" + "谢谢光临\n\0合计\n\0".encode("gbk"))


class Alignment(Plain):
    def test_the_price_stays_on_its_line(self):
        data = job(b"Tea", RIGHT, b"2.50", LEFT, b"\n")
        self.assert_only(data, "mid-line", "spaces, a tab or ESC $")
        self.assertEqual(Printed(self.mended(data), "generic-80").lines(), ["Tea".ljust(44) + "2.50"])

    def test_three_columns(self):
        mended = self.mended(job(b"Tea", CENTRE, b"x2", RIGHT, b"2.50\n"))
        self.assertEqual(Printed(mended, "generic-80").lines(), ["Tea".ljust(23) + "x2".ljust(21) + "2.50"])

    def test_a_reset_before_the_line_feed(self):
        data = job(CENTRE, b"Shop", LEFT, b"\nTea\n")
        self.assert_only(data, "mid-line", "after this line's LF")
        self.assertEqual(self.mended(data), job(CENTRE, b"Shop\n", LEFT, b"Tea\n"))

    def test_an_alignment_after_its_own_text(self):
        data = job(b"Shop", CENTRE, b"\n", LEFT, b"Tea\n")
        self.assert_only(data, "mid-line", "before the line's text")
        self.assertEqual(self.mended(data), job(CENTRE, b"Shop\n", LEFT, b"Tea\n"))


class LeftOver(Plain):
    def test_spaces_alone_are_a_note(self):
        for profile in "generic-80", "tm-t88v":
            for end in b" ", b"\n  \x1bE\0 ":
                self.assert_only(b"Hi\n" + CUT + end, "unprinted", "spaces", profile=profile, is_note=True)

    def test_anything_else_is_lost(self):
        for end in b"  Bye", b"Bye ", b"Bye\x1bE\1 ", b"Bye\x1b$\0\0\x1bE\1 ", CELL, as_strip(LOGO[:24]) + b" ":
            self.assert_only(b"Hi\n" + CUT + end, "unprinted", "last line")
