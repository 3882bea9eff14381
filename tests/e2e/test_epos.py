"""ePOS-Print XML as a file. tests/data/epos holds what real clients sent."""
import base64
import re

from emu import ROOT, Case, Paper, Printed, run

SAMPLES = ROOT / "tests/data/epos"
PROFILES = [line.split()[0] for line in run("profiles").stdout.decode().splitlines()]
NAMESPACE = 'xmlns="http://www.epson-pos.com/schemas/2011/03/epos-print"'


def document(content, attributes=""):
    return f"<epos-print {NAMESPACE} {attributes}>{content}</epos-print>".encode()


def sample(name):
    return (SAMPLES / f"{name}.http").read_bytes().split(b"\r\n\r\n")[-1]


def image(width, height, data, attributes=""):
    return f'<image width="{width}" height="{height}" {attributes}>{base64.b64encode(data).decode()}</image>'


def printed(content, profile="generic-80"):
    return Printed(content if isinstance(content, bytes) else document(content), profile, "--input", "epos")


def turned(paper):
    return [row[::-1] for row in reversed(paper.rows)]


class Translation(Case):
    def profile(self, lines, base="generic-58"):
        return str(self.write("own.ini", f"[printer]\ninherits = {base}\n{lines}\n"))

    def assert_same(self, content, escpos, profile="generic-80"):
        result = printed(content, profile)
        self.assertEqual((result.paper.rows, result.warnings), (Printed(escpos, "generic-80").paper.rows, []))

    def test_odoos_receipt_is_its_canvas_centred(self):
        canvas = Paper.from_png((SAMPLES / "odoo19-receipt.png").read_bytes()).rows
        for profile in "generic-80", "tm-t20iii", "tm-t88v":
            result = printed(sample("odoo19-receipt"), profile)
            self.assertEqual(result.paper.rows[:160], [row.center(result.paper.width, "0") for row in canvas])
            self.assertEqual((result.warnings, len(result.of_kind("cut"))), ([], 1))

    def test_unpadded_rows_are_pointed_out(self):
        result = printed(sample("odoo19.3-width-380"))
        self.assertEqual(result.warnings, ["epos-image-size"])
        self.assertIn("take 7680 bytes and it has 7600", result.messages)

    def test_the_sdks_text_and_codes(self):
        result = printed(sample("sdk-text-and-codes"), "tm-t20iii")
        self.assertEqual([line.strip() for line in result.lines()[:3]], ["Harbour Café", "Fish & <Chips>  €9.50", 'Привет, "font B"'])
        self.assertLessEqual({("EAN-13", "2012345678903"), ("CODE-128", "123456")}, result.paper.scan())
        self.assertIn("[[QRCode https://example.com/\\xe9?a=1&b=\\]]", result.lines())
        self.assertEqual(result.warnings, ["nothing-stored"])
        self.assertEqual([(event["pin"], event["on_ms"]) for event in result.of_kind("pulse")], [(2, 100)])
        self.assertEqual([event["count"] for event in result.of_kind("beep")], [2])

    def test_each_printer_gets_only_its_own_commands(self):
        fits = [re.sub(rb"<logo.*?</command>|x=\"300\"", b"", sample(name)).replace(b'"400"', b'"384"').replace(b'"399"', b'"383"')
                for name in ("sdk-text-and-codes", "sdk-page-and-gray16")]
        for number, data in enumerate(fits):
            done = run("check", "-p", "all", "--json", self.write(f"{number}.xml", data))
            self.assertEqual(done.stdout.count(b"\n"), len(PROFILES))
            self.assertLessEqual(set(re.findall(rb'"code":"([^"]*)"', done.stdout)), {b"epos-unsupported", b"no-effect"})

    def test_styles_last_past_their_element(self):
        self.assert_same('<text dw="1" height="3" em="true" align="right"/><text>A</text><text dw="false" ul="1" font="font_b">b\n</text>'
                         '<text align="left" reverse="1" linespc="90" x="50">c\n</text><feed unit="7"/><feed line="2" linespc="10"/>',
                         b"\x1ba\2\x1d!\x12\x1bE\1A\x1d!\2\x1b-\1\x1bM\1b\n\x1ba\0\x1dB\1\x1b3\x5a\x1b$2\0c\n\x1bJ\7\x1b3\x0a\x1bd\2")

    def test_each_mode_keeps_its_own_line_spacing(self):
        def page(spacing):
            return f'<page><area x="0" y="0" width="300" height="120"/><text {spacing}>p\nq\n</text></page>'
        for profile in "generic-80", self.profile("[commands]\nremove = ESC L"):
            kept = printed('<text linespc="100">a\n</text>' + page("") + page('linespc="50"') + "<text>b\nc\n</text>" + page(""), profile)
            spelt = printed('<text linespc="100">a\n</text>' + page('linespc="30"') + page('linespc="50"')
                            + '<text linespc="100">b\nc\n</text>' + page('linespc="50"'), profile)
            self.assertEqual((kept.paper.rows, kept.warnings), (spelt.paper.rows, []))

    def test_layout_needs_no_attribute(self):
        self.assert_same('<layout/><layout width="580"/><layout type="label" margin-bottom="-15"/><text>a\n</text>', b"a\n")

    def test_qr_text_is_sent_in_shift_jis_and_other_symbols_in_utf8(self):
        for kind, text, data, warnings in [
            ("qrcode_model_2", "領収書 ｶﾅ 1〜2 ¥5", "領収書 ｶﾅ 1〜2 ¥5".encode("shift_jis"), []), ("qrcode_micro", "東京", "東京".encode("shift_jis"), []),
            ("qrcode_model_2", r"表x41表\\\xe6\x9d\xb1", "表x41表\\".encode("shift_jis") + "東".encode(), []),
            ("qrcode_model_2", "東 café", "東 café".encode(), ["approximated"]), ("pdf417_standard", "東京", "東京".encode(), []),
        ]:
            with self.subTest(text):
                result, escaped = (printed(f'<symbol type="{kind}">{each}</symbol>') for each in (text, "".join(rf"\x{byte:02x}" for byte in data)))
                self.assertEqual((result.paper.rows, result.lines(), result.warnings), (escaped.paper.rows, escaped.lines(), warnings))

    def test_lengths_are_dots_on_a_printer_that_steps_by_halves(self):
        self.assert_same('<text linespc="200">a\n</text><feed unit="255"/><text>b\n</text>', b"\x1b3\xc8a\n\x1bJ\xffb\n", "tm-t20iii")

    def test_a_style_comes_from_the_print_mode_if_need_be(self):
        content = '<text em="1" width="3" font="font_b">a</text><text font="font_a">b\n</text>'
        self.assertEqual(printed(content, self.profile("[commands]\nremove = ESC M")).paper.rows, printed(content, "generic-58").paper.rows)

    def test_each_character_finds_a_code_page(self):
        for profile, language, text in [
            ("tm-t20iii", "en", "Grüße €5 Łódź Ελλάδα Привет Türkçe ğ ─┼"), ("generic-80", "ja", "領収書 ｶﾅ é"), ("generic-80", "ko", "영수증"),
            ("generic-80", "en", "收据 é 收"), ("58lm", "en", "é 收据 é"), ("my-e3", "zh-tw", "收據"), ("my-e5", "mul", "é 收"), ("sp-rmt", "ja", "領収書 é"),
        ]:
            with self.subTest(profile=profile, text=text):
                result = printed(f'<text lang="{language}">{text}\n</text>', profile)
                self.assertEqual((result.lines(), result.warnings), ([text], []))
        self.assertEqual(printed('<text lang="ja">\\100\u202f\u200e!\n</text>').lines(), ["¥100 !"])

    def test_a_character_that_code_pages_hold_in_an_older_form_prints_as_that(self):
        result = printed("<text>\u22123,50 kr\u2007Mul\u021bumim \u0219i e\u2011mail\n</text>", "tm-t20iii")
        self.assertEqual((result.lines(), result.warnings), (["-3,50 kr Mul\u0163umim \u015fi e-mail"], []))

    def test_what_a_printer_cannot_do_is_a_warning(self):
        result = printed("\n\n<text>ก\n</text><sound/>", "58lm")
        self.assertEqual((result.lines(), result.warnings), (["?"], ["epos-unsupported"] * 2))
        self.assertRegex(result.messages, r"<text> on line 3: .*U\+0E01")

    def test_translated_text_is_not_guessed_at(self):
        for profile in "generic-80", "tm-t20iii", "pos-5890":
            self.assertEqual(printed("<text>ΨΩΜΙ\n</text>", profile).warnings, [])
        self.assertEqual(set(printed("<text>ขอบคุณ ครับ\n</text>", "58lm").warnings), {"epos-unsupported"})
        self.assert_exit(run("check", "--input", "epos", "-p", "tm-t20iii", stdin=document("<text>ΨΩΜΙ\n</text>")), 0)
        files = self.write("a.xml", document("<text>Tea\n</text>")), self.write("b.bin", "Crème brûlée\n")
        self.assert_exit(run("-f", "text", *files), 0, "[looks-like-utf8]")

    def test_raw_text_in_a_command_is_diagnosed(self):
        content = "<command>" + "Crème brûlée\n".encode().hex() + "</command>"
        self.assertEqual(printed(content).warnings, ["looks-like-utf8"])
        self.assert_exit(run("check", "--input", "epos", stdin=document(content)), 1, "[looks-like-utf8]")

    def test_a_picture_is_the_same_by_any_command(self):
        content = image(13, 48, b"\xff\xf8\x80\x08" * 24, 'align="center"') + image(9, 24, b"\xaa\x80" * 24, 'align="right"')
        wanted = printed(content, "generic-58").paper
        self.assertEqual(wanted.ink(), (185, 0, 199, 72))
        for removed in "GS ( L, GS 8 L", "GS ( L, GS 8 L, GS v 0":
            result = printed(content, self.profile(f"[commands]\nremove = {removed}"))
            self.assertEqual((result.paper.rows, result.warnings), (wanted.rows, []))

    def test_a_long_picture_is_whole(self):
        self.assertEqual(printed(image(576, 4000, b"\x0f" * 72 * 4000)).paper.boxes(), [(x, 0, 4, 4000) for x in range(4, 576, 8)])

    def test_greys_run_from_black_to_white(self):
        rows = printed(image(4, 64, b"".join(bytes([grey * 17]) * 8 for grey in range(16)), 'mode="gray16"')).paper.rows
        dots = ["".join(rows[y:y + 4]).count("1") for y in range(0, 64, 4)]
        self.assertEqual((dots[0], dots[-1], len(set(dots)), dots), (16, 0, 16, sorted(dots, reverse=True)))

    def test_rules(self):
        self.assertEqual(printed('<hline x1="10" x2="19" style="medium_double"/><vline-begin x="5"/><feed unit="20"/>'
                                 '<vline-begin x="30" style="thick"/><feed unit="9"/><vline-end x="5"/><feed unit="4"/><vline-end x="30"/>').paper.boxes(),
                         [(10, 0, 10, 2), (10, 4, 10, 2), (5, 6, 1, 29), (30, 26, 3, 13)])

    def test_a_page_is_drawn_for_a_printer_without_page_mode(self):
        content = ('<page><area x="8" y="0" width="100" height="60"/><rectangle x1="0" y1="0" x2="99" y2="59"/><position x="20" y="40"/>'
                   + image(8, 8, b"\xff" * 8) + "</page>")
        for profile in "generic-58", "my-e3", "tm-t88v":
            result = printed(content, profile)
            self.assertEqual((result.paper.ink(), result.warnings), ((8, 0, 100, 60), []))
            self.assertEqual([box[0::2] for box in result.paper.boxes() if box[2:] == (8, 8)], [(28, 8)])

    def test_a_rotation_turns_its_lines_as_one(self):
        content = ('<text>one é\n</text><text dh="1" align="center">two</text><feed unit="70"/>' + image(16, 2, b"\xf0\0\x80\1")
                   + '<text dh="0" align="left">' + "wraps " * 7 + '\n</text><symbol type="qrcode_model_2">x</symbol>')
        for profile in "generic-58", "58lm":
            result = printed(f"<rotate-begin/>{content}<rotate-end/>", profile)
            self.assertEqual((result.paper.rows, result.warnings), (turned(printed(content, profile).paper), []))
        self.assertEqual(printed("<rotate-begin/><text>a\nb\n</text><rotate-end/><text>c\n</text>").lines(), ["b", "a", "c"])

    def test_every_symbol_scans_whether_sent_or_drawn(self):
        for profile in "generic-80", "58lm":
            for element, found in [
                ('barcode type="jan8">1234567</barcode', ("EAN-8", "12345670")),
                ('barcode type="code128_auto" width="2">Tea1</barcode', ("CODE-128", "Tea1")),
                ('symbol type="qrcode_model_2" level="level_h" width="0">Tea</symbol', ("QRCode", "Tea")),
                ('symbol type="azteccode_compact" level="30">Tea</symbol', ("Aztec", "Tea")), ('symbol type="pdf417_standard">Tea</symbol', ("PDF417", "Tea")),
                ('symbol type="datamatrix_rectangle_8" width="5">Tea</symbol', ("DataMatrix", "Tea")),
            ]:
                with self.subTest(profile=profile, element=element):
                    self.assertIn(found, printed(f"<{element}>", profile).paper.scan())

    def test_cuts(self):
        result = printed('<text>a\n</text><cut type="feed_fullcut"/><text>b\n</text><cut type="no_feed"/><text>c\n</text><cut type="reserve"/>')
        self.assertEqual([(event["y"], event["mode"]) for event in result.of_kind("cut")], [(30, "full"), (60, "partial"), (90, "partial")])

    def test_what_has_no_effect_is_a_warning(self):
        for content, code in [('<text xmlns="">a\n</text>', "epos-ignored"), ('<text>a</text><text align="right">\n</text>', "epos-ignored"),
                              ("<text>a\n</text><reset/>", "epos-ignored"), ("<text>a</text><cut/>", "mid-line")]:
            self.assertEqual(printed(content).warnings, [code], content)


class Documents(Case):
    def test_an_invalid_one_is_refused_with_its_element_and_line(self):
        for data, words in [
            (document("<text>a\n</text>\n<txt/>"), "3: <txt> is not an element"),
            (document('\n<text font="big"/>'), '2: <text> font="big" is not one of font_a'),
            (document('<feed line="256"/>'), "from 0 to 255"), (document('<cut kind="feed"/>'), "<cut> has no attribute kind"),
            (document('<image width="8">AA==</image>'), "needs the attribute height"), (document(image(800, 800, b"x")), "needs 80000 bytes"),
            (document('<image width="8" height="1">*</image>'), "must hold base64"), (document("<command>1b4</command>"), "pairs of hex digits"),
            (document("<page><cut/></page>"), "<cut> belongs outside"), (document("Tea"), '"Tea" is outside a <text>'),
            (b"\n\n" + document("<text>a & b</text>"), "3: bad XML in <text>"), (b"<epos-print/>", "needs xmlns="), (b"<html/>", "<html>"), (b"", "bad XML"),
            (b'<!DOCTYPE x [<!ENTITY a "b">]>' + document("<text>&a;</text>"), "DOCTYPE"),
            (document('<a xmlns="">' + "<a>" * 20), "more than 16 deep"), (document("<feed/>" * 100001), "more than 100000 elements"),
            (document(" " * (4 << 20)), "larger than 4 MB"), (document('<vline-begin x="1"/>' + '<feed line="255"/>' * 40), "20 m"),
        ]:
            with self.subTest(words):
                done = run("-f", "text", self.write("job.xml", data))
                self.assert_exit(done, 2, words)
                self.assertEqual(done.stdout, b"")

    def test_every_command_reads_one(self):
        tea = self.write("tests/tea.xml", document("<text>Tea 2.50\n</text>"))
        self.assert_exit(run("trace", tea), 0, "Tea 2.50")
        self.assert_exit(run("check", tea), 0, "ok")
        self.assert_exit(run("diff", tea, self.write("tea.bin", b"Tea 2.50\n")), 0)
        self.assert_exit(run("test", tea.parent, "--update"), 0)
        tea.write_bytes(document("<text>Tea 2.60\n</text>"))
        self.assert_exit(run("test", tea.parent), 1, "Tea 2.60")

    def test_auto_knows_one_however_it_was_saved(self):
        text = '<?xml version="1.0" encoding="utf-16"?>\r\n' + document("<text>Thé\n</text>").decode()
        for saved in text.encode("utf-16"), text.encode("utf-8-sig"):
            done = run("--input", "auto", "-f", "text", stdin=saved)
            self.assertEqual((done.stdout.decode(), done.stderr), ("Thé\n", b"escpos-emu: stdin: read as ePOS-Print XML\n"))
