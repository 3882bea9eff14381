"""`check --seen`, and the line with which `check` points to it."""
import collections
import json
import unicodedata

from emu import CAFE, CUT, ROOT, Case, job, qr, raster, run
from quirky import try_quirks

SUGAR = job("1b 40 1b 74 10", "Pão de açúcar\n".encode("cp1252"))
THANKS = job("1b 40 1b 74 2e", "Спасибо\n".encode("cp1251"))
TABLE = job("1b 40 1b 45 01 1d 21 21", b"Table 4\n", CUT)
ROW = b"Lentil soup".ljust(44) + b"5.50\n"


def seen(text, data, *flags):
    done = run("check", "--json", f"--seen={text}", *flags, stdin=data)
    assert done.returncode == 1, done.stderr
    return json.loads(done.stdout.splitlines()[0])["seen"]


class Explaining(Case):
    def only(self, text, data, *flags):
        answer = seen(text, data, *flags)
        self.assertEqual((answer["source"], len(answer["explanations"]), answer["complete"]), ("printer", 1, True), answer)
        return answer["explanations"][0]

    def assert_cause(self, words, text, data, *flags):
        explanation = self.only(text, data, *flags)
        self.assertIn(words, explanation["cause"])
        return explanation


class OneQuirk(Explaining):
    def test_each_way_of_lacking_a_command(self):
        self.assert_cause("lacks GS ! (character size n): it drops the first byte and", "!!Table", TABLE)
        self.assert_cause("lacks GS ! (character size n): it drops the first two bytes", "\n!Table", TABLE)
        missed = self.assert_cause("lacks ESC d (print and feed n lines), and goes on", "TeaCake", job(b"Tea", "1b 64 01", b"Cake\n"))
        self.assertNotIn("Leave", missed["cure"])

    def test_a_family_is_one_command(self):
        found = self.assert_cause("lacks GS ( k (", "k1P0r/7", qr(b"r/7") + b"\n")
        self.assertIn("58lm", found["known"])
        self.assertNotIn("tm-t88iii", found["known"] + found["assumed"])  # it lacks it too, and skips it by its length

    def test_an_image_as_text(self):
        self.assertIn("use ESC *", self.assert_cause("lacks GS v 0", "▒▓▒▓", raster(2, 2, b"\xb1\xb2" * 2) + b"\n")["cure"])

    def test_a_command_that_the_job_is_cut_short_in(self):
        self.assert_cause("lacks GS ( k", "Total", job("1d 28 6b ff 00 31 50 30", b"Total\n"))

    def test_another_meaning(self):
        self.assertIn("sp-rmt", self.assert_cause("gives ESC i another meaning", "\nake", job(b"Tea\n", "1b 69", b"Cake\n"))["known"])

    def test_chinese_mode_and_its_cure(self):
        found = self.assert_cause("starts in Chinese mode", "P鉶 de a琥car", SUGAR)
        self.assertEqual(("58lm" in found["known"], found["assumed"]), (True, ["tm-t70ii-ch"]))
        self.assertIn("FS .", found["cure"])
        self.assertEqual(seen("Pão de açúcar", SUGAR[:2] + b"\x1c." + SUGAR[2:], "-p", "58lm")["source"], "job")

    def test_encodings(self):
        self.assert_cause("does not start in a multibyte mode", "Caf├⌐", "Café\n".encode(), "--encoding", "utf-8")
        self.assertEqual(seen("Café", "Café\n".encode(), "--encoding", "utf-8")["source"], "job")
        self.assert_cause("reads multibyte text as Big5", "咖啡".encode("gbk").decode("big5"), job("1c 26", "咖啡\n".encode("gbk")))

    def test_pages(self):
        ignored = self.assert_cause("ignores ESC t 46", "╤∩α±Φßε", THANKS)
        self.assertEqual(("58lm" in ignored["known"], "pos-5890" in ignored["assumed"]), (True, True))
        self.assert_cause("takes ESC t 46 for", "Ñïàñèáî", THANKS)
        self.assert_cause("starts in code page", "CafВ", b"Caf\x82\n")
        self.assertIn("sp-rmt", self.assert_cause("national characters of China", "¥5", b"$5\n")["known"])

    def test_widths(self):
        self.assertEqual(self.assert_cause("has 46 columns", "Lentil soup 5.\n50", job("1b 45 01", ROW), "-p", "generic-80")["known"], [])
        self.assertIn("tm-t88v", self.assert_cause("has 24 to 44 columns", "soup\n5.50", ROW, "-p", "generic-80")["known"])
        self.assert_cause("has 48 or more columns", "Lentil soup 5.50", ROW)

    def test_a_line_feed_at_cr(self):
        self.assert_cause("at each CR", "Tea\nCake", b"Tea\rCake\n")

    def test_rivals_are_all_given(self):
        causes = [each["cause"].split(" (")[0] for each in seen("0Tea", job("1b 45 30 1b 47 30", b"Tea\n"))["explanations"]]
        self.assertCountEqual(causes, ["The printer lacks ESC E", "The printer lacks ESC G"])

    def test_most_seeded_quirks_are_the_first_answer(self):
        paths = [CAFE, *(ROOT / f"golden/{name}.hex" for name in ("languages", "styles", "barcodes"))]
        jobs = [("generic-58", bytes.fromhex(" ".join(line.split("#")[0] for line in path.read_text().splitlines()))) for path in paths]
        results = list(try_quirks(jobs, 20, self.folder))
        counts = collections.Counter(outcome for outcome, _ in results)
        self.assertGreater(counts["first"], max(25, 0.85 * len(results)), counts)
        self.assertEqual([case for outcome, case in results if outcome == "wrong"], [])


class SeveralQuirks(Explaining):
    def test_chinese_mode_on_narrower_paper(self):
        data = job("1b 74 10", "Pão".ljust(44).encode("cp1252"), b"5.50\n")
        found = self.assert_cause("also has 46 columns", "P鉶 5.\n50", data, "-p", "generic-80")
        self.assertEqual(found["kinds"], ["power-on-mode", "width"])

    def test_two_missing_commands_and_no_third(self):
        found = self.only("E!!Table", TABLE)
        self.assertRegex(found["cause"], r"^The printer lacks ESC E .*\. It also lacks GS ! ")
        self.assertEqual(len(found["kinds"]), 2)

    def test_a_cure_that_the_job_has_tried_is_not_offered(self):
        self.assertNotIn("end FS .", self.assert_cause("also lacks FS .", "P鉶", SUGAR[:2] + b"\x1c." + SUGAR[2:])["cure"])

    def test_an_image_as_chinese(self):
        found = self.assert_cause("lacks GS v 0", "啊啊啊", raster(20, 20, b"\xb0\xa1" * 200) + b"\n")
        self.assertEqual(found["kinds"], ["lacks-command", "power-on-mode"])

    def test_a_whole_printer_is_the_last_resort(self):
        found = self.only("123Tea", job("1b 45 31 1b 2d 32 1d 42 33", b"Tea\n"))
        self.assertEqual((found["kinds"], "58lm" in found["known"]), (["printer"], True))


class Typing(Explaining):
    def test_what_the_job_prints_is_the_jobs_doing(self):
        data = job(b"Caf\x82  3.50\n\n\n\xc4\xc4\xc4 a\\nb \xe1\n", qr(b"x"), "1b 74 10", b"x\x81y\n")
        for text in ("Café3.50", unicodedata.normalize("NFD", "Café"), "C a\u00a0f\té", "50\r\n---", "50\r───", r"50\n---", r"a\nb", "\nCafé", "３.５",
                     "β\nxy", "x?y", "x□y"):
            with self.subTest(text):
                self.assertEqual(seen(text, data)["source"], "job")

    def test_nothing_is_blamed_for_what_nothing_prints(self):
        for text in "Refund due", "Pao de acucar", "pão", "Table 5":
            answer = seen(text, SUGAR + TABLE)
            self.assertEqual((answer["source"], answer["explanations"], answer["complete"]), ("unknown", [], True), text)
        self.assertIn("start a new line", seen("Tea Cake", b"Tea\nCake\n")["summary"])

    def test_unusable_text_is_refused(self):
        for text, words in ("", "--seen"), (" \n ", "blank"), ("Caf\udce9", "not UTF-8"), ("a" * 513, "512"):
            done = run("check", "--seen", text, stdin=TABLE)
            self.assert_exit(done, 2, words)
            self.assertEqual(done.stdout, b"")


class Command(Explaining):
    def test_the_jobs_own_findings_come_first(self):
        done = run("check", "--seen", "!Table", stdin=TABLE + job("1b 61 09"))
        self.assertEqual(done.returncode, 1)
        self.assertRegex(done.stdout.decode(), r"(?s)warning: ESC a.*\ngeneric-58: 1 problem\n\n.*\n1\. The printer lacks GS !.*\n   Cure: Leave GS ! out")

    def test_it_starts_from_the_first_printer(self):
        lines = run("check", "--json", "-p", "generic-80,generic-58", "--seen", "soup 5.50", stdin=ROW).stdout.splitlines()
        self.assertEqual([(each["ok"], each.get("seen", {}).get("source")) for each in map(json.loads, lines)], [(True, "job"), (False, None)])

    def test_pasted_input_and_stored_state(self):
        self.assert_cause("lacks GS !", "!Table", TABLE.hex(" ").encode(), "--input", "hex")
        run("logo", "--state", self.folder, self.write("logo.pbm", b"P4\n8 8\n" + b"\xff" * 8))
        self.assert_cause("lacks FS p", "p0Tea", job("1c 70 01 30", b"Tea\n"), "--state", self.folder)

    def test_the_budget_is_owned_up_to(self):
        answer = seen("Refund", b"\x1bE\x01" + b"\x1b2" * 500000)
        self.assertEqual((answer["complete"], "cut short" in answer["summary"]), (False, True))


class PlainCheck(Case):
    def test_it_says_when_printers_of_like_width_differ(self):
        for data, profile, words in [(SUGAR, "generic-58", "differ on this job: 58lm, for one, prints other text"),
                                     (qr(b"x"), "generic-58", "58lm, for one, loses a picture or a code"),
                                     (ROW, "generic-80", "breaks the lines elsewhere"), (b"Caf\x82\n", "generic-80", "may differ")]:
            done = run("check", "-p", profile, stdin=data)
            self.assert_exit(done, 0, words)
            self.assertRegex(done.stdout.decode(), rf"^Real printers .*--seen TEXT\.\n{profile}: ok\n$")

    def test_it_is_silent_otherwise(self):
        own = self.write("generic-58.ini", "[printer]\ninherits = generic-58\n")
        for data, profile in (b"\x1b@Tea\n" + CUT, "generic-80"), (b"Tea\n", "generic-58"), (SUGAR, "tm-p20ii"), (SUGAR, own):
            self.assertEqual(run("check", "-p", profile, stdin=data).stdout.decode(), f"{profile}: ok\n")
