"""The diagnoser names the cause first and once, its cure works, and correct jobs stay quiet."""
import base64
import json
import random
import re

from emu import CAFE, CUT, ROOT, Case, Printed, barcode, counted, job, le16, qr, raster, run

INIT = b"\x1b@"
PRINT_QR = counted(b"\x1d(k", b"1Q0")
LINK = b"https://example.com/receipt?id=" + b"0123456789" * 12


def photo(width_bytes, rows, seed=1):
    """Blobs of grey, dithered by carrying each dot's error to the next."""
    pick = random.Random(seed)
    blobs = [(pick.randrange(width_bytes * 8), pick.randrange(rows), pick.randrange(50, 900)) for _ in range(3)]
    bits, error = "", 0.0
    for y in range(rows):
        for x in range(width_bytes * 8):
            error += min(1, sum(size / (size + (x - left) ** 2 + (y - top) ** 2) for left, top, size in blobs))
            bits += "1" if error >= 0.5 else "0"
            error -= error >= 0.5
    return int(bits, 2).to_bytes(width_bytes * rows, "big")


PHOTO = photo(16, 48)


def graphic(data, width_bytes, length=None):
    body = job(b"0p0", "01 01 31", le16(width_bytes * 8, len(data) // width_bytes), data)
    return job(b"\x1d(L", le16(len(body) if length is None else length), body, counted(b"\x1d(L", b"02"))


def stored(data, length):
    return job(b"\x1d(k", le16(length), b"1P0", data)


def page(number):
    return b"\x1bt" + bytes([number])


def findings(data, profile="generic-80", *flags):
    return json.loads(run("check", "--json", "-p", profile, *flags, stdin=data).stdout)["warnings"]


class Diagnosis(Case):
    def cause(self, data, code, words, profile="generic-80", *flags):
        """The job's only problem is this one. Returns its message."""
        found = [each for each in findings(data, profile, *flags) if each["level"] != "note"]
        self.assertEqual([(each["code"], each["level"]) for each in found], [(code, "cause")], found)
        self.assertIn(words, found[0]["message"])
        return found[0]["message"]

    def assert_quiet(self, data, profile="generic-80", *flags):
        self.assertEqual(findings(data, profile, *flags), [])


class MangledBytes(Diagnosis):
    def test_images(self):
        for image in raster(16, 48, PHOTO), graphic(PHOTO, 16), job("1b 2a 21", le16(256), PHOTO, b"\n"):
            whole = job(INIT, image, b"Thanks\n", CUT)
            self.assert_quiet(whole)
            for words, mangled in [("written as UTF-8", whole.decode("latin-1").encode()),
                                   ("U+FFFD", whole.decode(errors="replace").encode()),
                                   ("ASCII", whole.decode("latin-1").encode("ascii", "replace")),
                                   ("UTF-16", whole.decode("latin-1").encode("utf-16-le")),
                                   ("UTF-16", whole.decode("latin-1").encode("utf-16-be")),
                                   ("UTF-16", whole.decode("latin-1").encode("utf-16"))]:
                with self.subTest(image=image[:3], words=words):
                    self.cause(mangled, "mangled-bytes", words)

    def test_other_damage(self):
        for words, data in [("0xfa became hex c3 ba", job("1b 70 00 19 c3 ba", b"Shop\n")),
                            ("0xa2 became hex c2 a2", job("1d 68 c2 a2", barcode(69, b"A"))),
                            ("0x80 became hex c2 80", job("1d 57 c2 80 01", b"Shop\n")),
                            ("U+FFFD", job("1b 4a ef bf bd", b"Shop\n")),
                            ("top bit", raster(4, 24, b"\x7f" * 96)),
                            ("0d 0a", (raster(4, 24, b"\xff\x0a\xf0\x00" * 24) + b"Shop\n").replace(b"\n", b"\r\n")),
                            ("UTF-16", INIT + "Спасибо\n".encode("utf-16-le")),
                            ('became "?"', b"??????? ?? ???????\n"),
                            ('became "?"', b"Cr?me br?l?e\n")]:
            with self.subTest(words):
                self.cause(data, "mangled-bytes", words)

    def test_lost_currency_signs_and_short_words(self):
        for text in "Tea ₹20.00\nCake ₹30.00\nTotal ₹ 50.00", "Tee 2,50 €\nBrot 3,00 €\nSumme 5,50 €", "宫保鸡丁 12.00\n米饭 2.00\n合计: 14.00":
            self.cause(text.encode("ascii", "replace") + b"\n", "mangled-bytes", 'became "?"')
        self.assert_quiet(b"Table 12 ?\nUn souci ? 01 23 45 67 89\nTip? 2.00\nMore? 3.00\nAgain? 4.00\n")

    def test_escapes_that_took_the_commands_letter(self):
        for encoding in "ascii", "utf-8":
            self.cause("\x1b@\u01ba\x01Shop\n".encode(encoding, "replace"), "mangled-bytes", "C#")
            self.cause("Total: \u01be\x0112.00\n".encode(encoding, "replace"), "mangled-bytes", "C#")

    def test_a_header_that_lost_its_top_bit(self):
        strip = job("1b 2a 21", le16(200), bytes(300) + b"\x01\x03\xff" * 100, b"\n", CUT)
        for mangled in strip.decode("latin-1").encode("ascii", "replace"), bytes(byte & 0x7F for byte in strip):
            self.cause(mangled, "mangled-bytes", "c8 in its header")

    def test_images_that_lost_their_nuls(self):
        dots = (bytes(4) + b"\xff" * 8 + bytes(4)) * 48
        for image in raster(16, 48, dots), graphic(dots, 16), job("1b 2a 21", le16(128), dots[:384], b"\n"):
            self.cause(job(INIT, image, b"Thanks\n").replace(b"\0", b""), "mangled-bytes", "removes NULs")

    def test_look_alikes(self):
        for data in [job(page(17), "1b 4a c3", "Спасибо\n".encode("cp866")), raster(1, 24, b"\xc3\x81" * 2 + b"\0" * 20) + b"\n",
                     raster(4, 24, b"\x3f\0\0\0" * 24), job("1b 2a 01", le16(200), b"\x3f" * 200, b"\n"),
                     qr("Zürich".encode()), b"Hungry??? Why not?\nhttp://a.example/?a?b?c?d\n"]:
            with self.subTest(data[:12]):
                self.assert_quiet(data)

    def test_dithered_photos(self):
        tails = [b"", b"\n", b"Thanks\n", page(17) + "Спасибо\n".encode("cp866"), b"\xc4" * 32 + b"\n", b"\0\0Tea\n"]
        photos = [photo(8, 24, seed) for seed in range(24)]
        self.assert_quiet(b"".join(job(INIT, image, tails[seed % len(tails)], CUT) for seed, dots in enumerate(photos)
                                   for image in (raster(8, 24, dots), graphic(dots, 8), job("1b 2a 21", le16(64), dots, b"\n"))))


class Lengths(Diagnosis):
    def advised(self, message, *names):
        return bytes(int(re.search(rf"\b{name} = (\d+)", message)[1]) for name in names)

    def test_a_job_that_is_cut_short_anywhere_is_not_told_to_change_a_length(self):
        whole = job(barcode(73, b"{B123456"), barcode(67, b"400638133393"), qr(b"example.com"), raster(4, 10, PHOTO[:40]), CUT)
        codes = {code for size in range(1, len(whole)) for code in re.findall(rb"\[([a-z-]+)\]", run("check", stdin=whole[:size]).stdout)}
        self.assertEqual(codes, {b"truncated"})

    def test_a_real_time_command_in_an_image_fails_only_if_it_does_something(self):
        self.assert_exit(run("check", stdin=raster(3, 1, job("10 05 01"))), 0, "note: DLE ENQ")
        self.assert_exit(run("check", stdin=raster(3, 1, job("10 04 01"))), 1, "[realtime-in-data]")

    def test_digits_of_other_scripts_are_no_sign_of_a_wrong_encoding(self):
        self.assert_quiet(job(page(37), "١٢٣\n".encode("cp864")))
        self.assert_quiet(job("1c 43 01", "① ② ㈱\n".encode("cp932")))

    def test_lines_that_end_with_a_return_alone(self):
        self.cause(b"Tea\rCake\r\x1bd\x03", "no-effect", "with LF")
        for right in b"Tea\r\nCake\r\n", b"Tea\n\rCake\n\r", b"Milk tea" * 6 + b"\rCake\n":
            self.assert_quiet(right)

    def test_tab_stops_with_no_end(self):
        self.cause(job("1b 44 0a 14 1b 61 00", b"A\tB\n"), "missing-nul", "ESC D")
        self.assert_quiet(job("1b 44 0a 1b 1d 21 00", b"A\tB\n"))

    def test_the_advised_length_stores_all_of_a_qr_code(self):
        long, accented = LINK * 2, "Zürich, Genève".encode()
        for words, data, length in [("3 bytes before", LINK, len(LINK)), ('"?"', LINK, 63), ("pH was left", long, (len(long) + 3) % 256),
                                    ("characters", accented, len(accented.decode()) + 3), ("swapped", LINK, (len(LINK) + 3) << 8),
                                    ("swallows", LINK, len(LINK) + 8), ("lacks the rest", LINK, 50), ("lacks the rest", LINK, 0)]:
            for feed in b"", b"\n":
                with self.subTest(words=words, feed=feed):
                    message = self.cause(job(stored(data, length), feed, PRINT_QR, b"End\n"), "wrong-length", words)
                    self.assertNotIn("LF", message)
                    cured = job(b"\x1d(k", self.advised(message, "pL", "pH"), b"1P0", data, feed, PRINT_QR)
                    self.assertEqual(cured, job(stored(data, len(data) + 3), feed, PRINT_QR))
        self.assertIn(("QRCode", LINK.decode()), Printed(job(stored(LINK, len(LINK) + 3), PRINT_QR)).paper.scan())

    def test_a_caption_is_not_data(self):
        for caption in b"Scan me", b"SCAN ME", b"Pay", b"QR:", b"example.com", b"-" * 32, b"#42", b"thanks":
            with self.subTest(caption):
                self.assert_quiet(job(stored(LINK, len(LINK) + 3), caption, b"\n", PRINT_QR))

    def test_the_advised_header_prints_the_image(self):
        right = raster(16, 48, PHOTO) + b"Thanks\n"
        for words, header in [("in dots", le16(128, 48)), ("swapped", job("00 10 00 30")), ("rounded down", le16(15, 48)),
                              ("prints as text", le16(16, 24)), ("swallows", le16(16, 90))]:
            with self.subTest(words):
                message = self.cause(right[:4] + header + right[8:], "wrong-length", words)
                width = self.advised(message, "xL", "xH") if "xL" in message else header[:2]
                self.assertEqual(width + self.advised(message, "yL", "yH"), right[4:8])

    def test_strips_and_graphics(self):
        message = self.cause(job("1b 2a 21", le16(768), PHOTO, b"\n") * 2, "wrong-length", "256 columns")
        self.assertEqual(self.advised(message, "nL", "nH"), le16(256))
        message = self.cause(graphic(PHOTO, 16, len(PHOTO)), "wrong-length", "128 by 48")
        self.assert_quiet(graphic(PHOTO, 16, int.from_bytes(self.advised(message, "pL", "pH"), "little")))
        tall = graphic(PHOTO * 90, 16)
        message = self.cause(tall, "wrong-length", "GS 8 L")
        self.assert_quiet(job(b"\x1d8L", message.split("with the length, in hex, ")[1], tall[5:]))

    def test_strips_with_a_known_slip(self):
        dots = (bytes(24) + b"\xff" * 552 + bytes(24))
        self.cause(job("1b 2a 21", le16(600), dots, b"\n") * 5, "wrong-length", "nL = 200 and nH = 0")
        self.cause(job("1b 2a 01", le16(200), dots, b"\n") * 5, "wrong-length", "m = 33")

    def test_dots_that_are_not_packed(self):
        header = raster(16, 48, PHOTO)[:8]
        for text in PHOTO.hex().encode(), base64.b64encode(PHOTO), str(list(PHOTO))[1:-1].encode():
            self.cause(job(header, text, b"\n"), "spelt-out", "its dots")
        for black in 1, 255:
            self.cause(job(header, bytes(black * (byte >> bit & 1) for byte in PHOTO for bit in range(8)), b"\n"), "wrong-length", "each dot")

    def test_a_raster_with_no_mode_byte(self):
        for width in 16, 48:
            self.cause(job(b"\x1dv0", le16(width, len(PHOTO) // width), PHOTO, b"Thanks\n"), "wrong-length", "1d 76 30 00")

    def test_a_graphic_with_its_width_in_bytes(self):
        self.cause(graphic(PHOTO, 16).replace(le16(128, 48), le16(16, 48), 1), "wrong-length", "xL = 128 and xH = 0")

    def test_barcodes(self):
        for words, start, data in [("no length byte", "1d 6b 49", b"{B12345678"), ("says 8", "1d 6b 49 08", b"{B12345678"),
                                   ("says 12", "1d 6b 43 0c", b"4006381333931"), ("says 9", "1d 6b 45 09", b"ABC123")]:
            with self.subTest(words):
                self.assertIn(f"should be {start[:8]} {len(data):02x}", self.cause(job(start, data, b"\nEnd\n"), "wrong-length", words))
        for form, data in (2, b"4006381333931"), (4, b"ABC123"):
            self.cause(job("1d 6b", bytes([form]), data, b"\nEnd\n"), "missing-nul", f"type {form + 65}")
            self.assert_quiet(barcode(form, data) + barcode(form + 65, data) + b"12.50\n")

    def test_a_missing_parameter(self):
        for data in job("1b 45 1b 61 01", b"Shop\n"), job("1b 21 1b 61 01", b"Shop\n"), job("1d 42 1d 21 11", b"Shop\n"), b"\x1bETotal\n":
            with self.subTest(data):
                self.cause(data, "wrong-length", "no parameter")
        self.assert_quiet(job("1b 21 1b", b"Espresso\n", "1b 45 0d", b"Total", "1b 45 0a", b"\n", "1b 33 1b", b"a\n"))

    def test_a_length_where_the_type_takes_none(self):
        for form, data in (2, b"4006381333931"), (4, b"ABC123"), (5, b"1234567890"):
            for end in b"", b"\0":
                self.cause(job("1d 6b", bytes([form, len(data)]), data, end, b"\nEnd\n"), "wrong-length", f"use type {form + 65}")

    def test_a_length_in_digits(self):
        self.cause(job(b"\x1d(k", b"14", b"0", b"1P0example.com", PRINT_QR), "wrong-length", "in digits")
        self.cause(job(b"\x1dkI", b"12", b"{B1234567890\n"), "wrong-length", "in digits")

    def test_settings_and_bare_dots(self):
        self.cause(job("1d 28 6b 04 00 31 43 04", b"\x1ba\x01Hi\n"), "wrong-length", "pL = 3")
        self.assertEqual({each["code"] for each in findings(qr(LINK).replace(b"\0", b""))}, {"wrong-length"})
        self.cause(bytes(byte for byte in random.Random(1).randbytes(400) if byte not in b"\x10\x12\x1b\x1c\x1d"), "binary-as-text", "GS v 0")


class Encodings(Diagnosis):
    TEXTS = [("Käsebrötchen, Süßspeise", "cp1252", 16), ("Crème brûlée à emporter", "cp1252", 16), ("Dziękujemy, płatność gotówką", "cp1250", 45),
             ("Спасибо за покупку", "cp1251", 46), ("Итого к оплате", "cp866", 17), ("Ευχαριστούμε πολύ", "cp1253", 47),
             ("ขอบคุณที่ใช้บริการ", "cp874", 21), ("Teşekkürler, iyi günler, çağrı", "cp1254", 48), ("Total £12.50", "cp1252", 16),
             ("Summe 12,50 €", "cp1252", 16)]
    WIDE = [("ありがとうございました", "shift_jis", "Shift JIS"), ("谢谢惠顾，欢迎再次光临", "gb18030", "GB18030"),
            ("謝謝惠顧，歡迎再次光臨", "big5", "Big5"), ("이용해 주셔서 감사합니다", "euc_kr", "EUC-KR")]

    def follow(self, message, text, encoding):
        """Does what the message says first, and returns what prints."""
        cure = message.split("; ")[1].split(", or ")[0]
        encoding = (re.findall(r"encode it as (\w+)", cure) or [encoding])[0]
        commands = {"FS .": b"\x1c.", "FS &": b"\x1c&", "FS C 1": b"\x1cC\x01"}
        data = b"".join([*(code for name, code in commands.items() if name in cure),
                         *(page(int(number)) for number in re.findall(r"ESC t (\d+)", cure)), text.encode(encoding, "strict"), b"\n"])
        return data, re.findall(r"--encoding \S+", cure)

    def assert_cured(self, start, text, encoding, code):
        quoted = f'"{text[:20]}'
        data, flags = self.follow(self.cause(start + text.encode(encoding) + b"\n", code, quoted), text, encoding)
        printed = Printed(start + data, "generic-80", *" ".join(flags).split())
        self.assertEqual((printed.lines(), printed.warnings), ([text], []))

    def test_single_byte_text(self):
        for text, encoding, number in self.TEXTS:
            with self.subTest(text):
                self.assert_quiet(page(number) + text.encode(encoding) + b"\n")
                self.assert_cured(b"", text, encoding, "wrong-encoding")
        for text, encoding, number in self.TEXTS[:7]:
            with self.subTest(text, mode="Chinese"):
                self.assert_cured(b"\x1c&", text, encoding, "chinese-mode")

    def test_utf8(self):
        for text in [text for text, _, _ in self.TEXTS[:6] + self.WIDE[1:2]]:
            for start in b"", b"\x1c&":
                with self.subTest(text, start=start):
                    self.assert_cured(start, text, "utf-8", "looks-like-utf8")
        self.cause(b"\xef\xbb\xbfShop\n", "looks-like-utf8", "byte order mark")
        self.cause(b"Caf\xef\xbf\xbd\n", "looks-like-utf8", "already lost")

    def test_utf8_that_was_encoded_twice(self):
        for text in "Café crème", "Total £5.00", "Спасибо":
            self.cause(text.encode().decode("latin-1").encode() + b"\n", "looks-like-utf8", "read your source text as UTF-8")

    def test_a_sign_that_no_page_has_is_named(self):
        for text, name in ("10:30\u202fPM", "U+202F"), ("Café \u20b9 12", "U+20B9"), ("Thanks \U0001f600", "U+1F600"):
            self.cause(text.encode() + b"\n", "looks-like-utf8", name)

    def test_multibyte_text(self):
        for text, encoding, name in self.WIDE:
            with self.subTest(name):
                self.assert_quiet(text.encode(encoding) + b"\n", "generic-80", "--encoding", encoding.replace("_", "-"))
                self.assert_cured(b"", text, encoding, "wrong-encoding")
                if name != "GB18030":
                    self.assert_cured(b"\x1c&", text, encoding, "wrong-encoding")

    def test_page_numbers(self):
        russian = "Спасибо за покупку\n".encode("cp1251")
        self.assertIn("ESC t 46", self.cause(page(6) + russian, "wrong-encoding", "ESC t 6 means cp1251 on other printers"))
        self.cause(page(73) + russian, "wrong-encoding", "ESC t 46")
        self.cause(page(255) + russian, "wrong-encoding", "255 is blank")

    def test_the_advised_page_passes_where_an_epson_has_another(self):
        for profile, text, encoding in [("sp-rmt", "Спасибо за покупку", "cp1251"), ("sp-rmt", "Ευχαριστούμε πολύ", "cp1253"),
                                        ("citizen-ct-s310ii", "Total 12,50 €", "cp858")]:
            with self.subTest(profile=profile, text=text):
                number = int(re.search(r"ESC t (\d+) first", findings(text.encode() + b"\n", profile)[0]["message"])[1])
                cured = job("1c 2e", page(number), text.encode(encoding), b"\n")
                self.assert_exit(run("check", "-p", profile, stdin=cured), 0, "note: ")
        self.assert_exit(run("check", "-p", "sp-rmt", stdin=job("1c 2e", page(17), "Чай\n".encode("cp866"))), 1)

    def test_text_that_only_looks_odd(self):
        for number, encoding, lines in [
            (0, "cp437", ["┌──┬──┐", "│Tea│2.50│", "░▒▓█▓▒░", "áéíóúñ¿¡", "25°C 10µg 5m² 10kΩ", "Menú 2.50", "─│┌┐└┘├┤┬┴┼"]),
            (16, "cp1252", ["àèìòù ÀÉÎÕÜ", "Alþýðulýðveldið", "«Bonjour» N°12 ½kg", "£ € ¥"]), (18, "cp852", ["Paměť", "Nový řádek"]),
            (17, "cp866", ["ред", "ИНН КПП ФН СНО:ОСН", "Кока-Кола 0,5л Snickers 50г", "2.50 А"]), (1, "cp932", ["ｺｰﾋｰ ｹｰｷ ｾｯﾄ"]),
        ]:
            with self.subTest(encoding):
                self.assert_quiet(page(number) + "\n".join(lines + [""]).encode(encoding))
        self.assert_quiet(b"".join(page(17) + bytes(range(row, row + 16)) + b"\n" for row in range(0x80, 0x100, 16)))
        self.assert_quiet(job(page(16), "谢谢\n联通\n小票\n欢迎光临\n".encode("gbk")), "58lm")

    def test_right_to_left(self):
        for text, encoding, number in ("שלום לכולם", "cp862", 36), ("חשבון סופי לתשלום", "cp1255", 49), ("الفاتورة الضريبية", "cp1256", 50):
            with self.subTest(text):
                self.cause(page(number) + text.encode(encoding) + b"\n", "right-to-left", text)
                self.assert_quiet(page(number) + text[::-1].encode(encoding) + b"\n")


class OtherLanguages(Diagnosis):
    def test_formats(self):
        noise = random.Random(1).randbytes(300)
        for words, data in [
            ("PDF", b"%PDF-1.7\n" + noise), ("PostScript", b"%!PS-Adobe-3.0\n"), ("PNG", run(CAFE).stdout[:600]),
            ("PNG", raster(8, 8, run(CAFE).stdout[:600])), ("JPEG", b"\xff\xd8\xff\xe0\0\x10JFIF\0" + noise),
            ("GIF", b"GIF89a\x08\0\x08\0" + noise), ("BMP", job(b"BM", "5e 00 00 00 00 00 00 00 3e 00 00 00 28 00 00 00", noise)),
            ("HTML", b"<!DOCTYPE html>\n<p>Tea</p>\n"), ("HTML", INIT + b"<div>Tea</div>\n"), ("XML", b'<?xml version="1.0"?>\n<a/>\n'),
            ("ePOS", b"<epos-print>\n<cut/>\n</epos-print>\n"), ("HTTP", b"POST / HTTP/1.1\r\nHost: a\r\n\r\n\x1b@Tea\n"),
            ("TLS", job("16 03 01 02 00 01 00 01 fc 03 03", noise)), ("ZPL", b"^XA\n^FO50,50^FDTea^FS\n^XZ\n"),
            ("TSPL", b"SIZE 50 mm,30 mm\r\nCLS\r\nPRINT 1\r\n"), ("CPCL", b"! 0 200 200 210 1\r\nPRINT\r\n"),
            ("EPL", b'\nN\nA50,0,0,1,1,1,N,"Tea"\nP1\n'), ("Star", b"\x1b@\x1b\x1da\x01Tea\n\x1bd\x02"), ("Star", b"\x1b*rA" + noise),
            ("spool", job("00 00 01 00 30 00 00 00", b"\0" * 80, b" EMF", noise)), ("Wireshark", job("d4 c3 b2 a1 02 00 04 00", noise)),
            ("Wireshark", job("0a 0d 0d 0a 1c 00 00 00 4d 3c 2b 1a", noise)), ("btspp", b"btsnoop\0" + noise),
        ]:
            with self.subTest(words):
                self.cause(data, "not-escpos", words)

    def test_text_for_an_opos_driver(self):
        for data in b"\x1b|cAShop\n\x1b|N", b"Shop\n\x1b|bCTotal\n", b"Shop\n\x1b|100fP":
            self.cause(data, "not-escpos", "OPOS")

    def test_spelt_out(self):
        for data in b"0x1B@Shop", b"<ESC>a1Shop", b"[B@1b6d3586", b"System.Byte[]", b"<b>Total</b>", b"iVBORw0KGgo" + base64.b64encode(b"x" * 9):
            with self.subTest(data):
                self.cause(INIT + data + b"\n", "spelt-out", data[:5].decode())

    def test_spelt_out_within_a_line(self):
        for data in rb"Total: \x1bE\x01 12.00", rb"Thanks\x1dV\x00", rb"Thanks\n\n\n", rb"Tea\nCake\n", rb"Caf\u00e9", b"1 x <B>Tea</B>", \
                b"ESC a 1", b"/x1B@":
            with self.subTest(data):
                self.cause(INIT + data + b"\n", "spelt-out", "written out")
        self.assert_quiet(b"<B> Bar\nMilk <B> 1.20\nSHOP\\nina\\users\n")

    def test_receipts_with_such_words(self):
        self.assert_quiet(b"SIZE 42\nPRINT T-SHIRT 1\nTEXT 2 WIN\nGET /2 OFF\nBM 12\n<<< COPY >>>\n! 10 OFF\nESCALOPE\n")


class Wrapping(Diagnosis):
    def test_rows_and_rules(self):
        for columns in 33, 40, 42, 48:
            for row in b"Tea".ljust(columns - 4) + b"2.50", b"-" * columns, b"Tea".ljust(columns - 4, b".") + b"2.50", b"\xcd" * columns:
                with self.subTest(row):
                    message = self.cause(row + b"\n", "line-wrapped", f"{columns} columns wide and wraps after 32", "generic-58")
                    self.assert_quiet(row + b"\n", re.search(r"-p (\S+)", message)[1])

    def test_a_first_run_says_so(self):
        self.assertIn("-p generic-80", Printed(b"-" * 42 + b"\n").messages)

    def test_no_printer_is_named_in_vain(self):
        self.assertNotIn("-p", self.cause(job("1d 21 20", b"-" * 47, b"\n"), "line-wrapped", "for 16 columns"))
        self.cause(job("1d 57", le16(240), b"-" * 30, b"\n"), "line-wrapped", "GS W")

    def test_a_row_at_double_width(self):
        for row in b"TOTAL".ljust(28) + b"2.50", b"=" * 32:
            self.cause(job("1b 21 20", row, b"\n"), "line-wrapped", "for 16 columns", "generic-58")

    def test_a_wide_row_does_not_halve_the_receipt(self):
        self.cause(job(b"-" * 42, "0a 1b 21 20", b"TOTAL".ljust(17), b"12.00\n"), "line-wrapped", "receipt out for 32 columns", "generic-58")

    def test_a_row_between_bars(self):
        self.cause(b"|Item name here|Qty|Price each|Line total|\n", "line-wrapped", "42 columns", "generic-58")
        self.assert_quiet(b"Find us | on the web | in town | by phone\n", "generic-58")

    def test_prose_may_wrap(self):
        prose = b"Goods may be returned within thirty days.  Keep this receipt."
        self.assert_quiet(b"\n".join([prose, prose[:42], prose[:48], b"    " + prose, b"Note:   " + prose, LINK,
                                      b"Tea".ljust(28) + b"2.50" + b"Cake".ljust(28) + b"3.00", b""]), "generic-58")


class Levels(Diagnosis):
    def test_a_flood_of_notes_fails_nothing_and_hides_nothing(self):
        journal = job("1b 34 01", b"Special", "1b 34 00 0a") * 2000
        self.assert_exit(run("check", stdin=journal), 0, "ok")
        self.assert_exit(run("check", stdin=journal + job(b"Total", "1b 61 01 0a")), 1, "[mid-line]")
        self.assertLess(len(Printed(journal).warnings), 1000)

    def test_harmless_habits_are_notes(self):
        for profile, data in [("generic-80", job("1b 06 01", b"Hi\n")), ("generic-80", job("1b 34 01", b"Hi", "1b 35 0a")),
                              ("generic-80", job("1b 3f 0a 00", b"Hi\n")), ("generic-80", job("1b 74 63", b"Hi\n")),
                              ("58lm", job("1d 42 00", b"Hi\n")), ("generic-80", "Hello\n".encode("utf-16-le"))]:
            with self.subTest(data):
                self.assertEqual({each["level"] for each in findings(data, profile)}, {"note"})
                self.assert_exit(run("check", "-p", profile, stdin=data), 0, "note: ")
                self.assert_exit(run("--strict", "-p", profile, "-f", "text", stdin=data), 0)

    def test_what_changes_the_paper_is_no_note(self):
        for profile, data in [("tm-t88v", job("1b 37 0b 78 28", b"Hi\n")), ("58lm", job("1d 42 01", b"Hi\n")),
                              ("generic-80", b"\x1b41Hi\x1b40\n"), ("generic-80", b"\x1bxHi\n"), ("58lm", job(b"Hi\n", "1d 56 00")),
                              ("generic-80", "Hello".encode("utf-16-le"))]:
            with self.subTest(data):
                self.assert_exit(run("check", "-p", profile, stdin=data), 1)

    def test_the_log_keeps_consequences_after_their_cause(self):
        events = Printed(job(b"Shop\n", stored(LINK, 63), PRINT_QR, b"\n")).of_kind("warning")
        self.assertEqual([(each["code"], each["level"], each.get("follows")) for each in events],
                         [("wrong-length", "cause", None), ("mid-line", "consequence", "wrong-length")])
        self.assertEqual((events[0]["offset"], events[0]["size"], events[0]["y"]), (5, 68, 30))
        self.assertNotIn("LF", events[1]["message"])

    def test_a_cause_stands_first_and_once(self):
        receipt = job("1b 61 09", "Café crème\n".encode(), CUT)
        self.assertEqual([(each["code"], each["count"]) for each in findings(receipt * 3)], [("looks-like-utf8", 3), ("bad-parameter", 3)])

    def test_a_cause_ends_with_its_receipt(self):
        first = raster(16, 48, PHOTO).decode("latin-1").encode() + b"\n" + INIT + CUT
        self.assertEqual([each["code"] for each in findings(first + job("1b 61 09"))], ["mangled-bytes", "bad-parameter"])

    def test_a_long_job_is_judged_to_its_end(self):
        self.cause(b"Tea\n" * 5000 + b"-" * 50 + b"\n", "line-wrapped", "50 columns")

    def test_every_code_is_known_and_explained(self):
        known = re.findall(r'\{"([a-z0-9-]+)", [A-Z_]+\}', (ROOT / "src/report/codes.c").read_text())
        printers = re.findall(r'"([a-z0-9-]+)"', (ROOT / "src/core/state/job.c").read_text().split("codes[WARNING_COUNT]")[1].split("};")[0])
        self.assertGreater(len(printers), 20)
        self.assertEqual(set(printers) - set(known), set())
        self.assertEqual(re.findall(r"(?m)^\| `([a-z0-9-]+)` \|", (ROOT / "docs/warnings.md").read_text().split("## All codes")[1]), sorted(known))
