"""`serve --forward`, to a second emulator and to a printer that the test plays."""
import json
import os
import pty
import random
import re
import select
import socket
import struct
import termios
from concurrent.futures import ThreadPoolExecutor, wait

from emu import CUT, job, raster, run
from live import PATIENCE_S, Host, LiveCase, Server, post_epos, wait_until

STATUS, PAPER_STATUS, IN_TURN = job("10 04 01"), job("10 04 04"), job("1d 72 01")
# More than the kernel holds for a printer that does not read.
LONG = raster(48, 2000, b"\x55" * 96000) * 4


class Printer:
    """A port that refuses connections until it is switched on."""

    def __init__(self, case, is_on=True):
        self.case, self.listener = case, socket.socket()
        case.addCleanup(self.listener.close)
        self.listener.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)
        self.listener.settimeout(PATIENCE_S)
        self.listener.bind(("127.0.0.1", 0))
        self.address = f"127.0.0.1:{self.listener.getsockname()[1]}"
        if is_on:
            self.switch_on()

    def switch_on(self):
        self.listener.listen()

    def accept(self):
        handle = self.listener.accept()[0]
        self.case.addCleanup(handle.close)
        return Host(handle)

    def take_job(self):
        line = self.accept()
        data = line.read(1 << 30)
        line.close()
        return data


class ForwardCase(LiveCase):
    def second_emulator(self, *flags):
        """It has a folder of its own."""
        other = LiveCase()
        other.setUp()
        self.addCleanup(other.doCleanups)
        return Server(other, *flags)

    def forwarding(self, target, *flags):
        return self.serve("--forward", target, "--log", self.folder / "log", *flags)

    def send_and_wait(self, server, data):
        """A till that half-closes, to learn from the close how its job went."""
        till = server.connect()
        till.send(data)
        till.handle.shutdown(socket.SHUT_WR)
        return till

    def forwarding_to_a_port(self, *flags):
        """Returns the server, and the printer's end of the line."""
        master, slave = pty.openpty()
        self.addCleanup(os.close, slave)
        line = Host(self.enterContext(os.fdopen(master, "r+b", buffering=0)))
        return self.forwarding(os.ttyname(slave), *flags), line

    def warnings(self, code):
        lines = (self.folder / "log").read_text().split("\n")[:-1]
        return [event["message"] for event in map(json.loads, lines) if event.get("code") == code]


class ToAnEmulator(ForwardCase):
    def pairs(self, *flags):
        real = self.second_emulator("--pty", self.folder / "printer", *flags)
        for target in real.addresses["tcp"], self.folder / "printer":
            with self.subTest(target=target):
                server = self.forwarding(target)
                yield server, real
                self.assertEqual(server.stop(), 0, server.said())

    def test_both_print_the_same_receipts_in_order(self):
        wanted = []
        for server, real in self.pairs():
            for number in range(10):
                server.send(b"receipt %d\n" % number + CUT)
                wanted.append(f"receipt {number}\n[[cut]]\n")
            self.assertEqual((server.wait_for(len(wanted)), real.wait_for(len(wanted))), (wanted, wanted))

    def test_replies_are_the_real_printers(self):
        for server, real in self.pairs():
            real.set(paper="near-end")
            self.assertEqual(server.print(PAPER_STATUS), b"\x1e")
            self.assertEqual(server.print(b"one\n" + PAPER_STATUS + IN_TURN), b"\x1e\x03")

    def test_a_query_passes_a_job_that_waits_for_paper(self):
        for server, real in self.pairs():
            real.set(paper="out")
            till, monitor = server.connect(), server.connect()
            till.send(b"held\n" + CUT + IN_TURN)
            self.assertEqual(monitor.ask(PAPER_STATUS), b"\x72")
            self.assertTrue(till.is_silent())
            real.set(paper="ok")
            self.assertEqual((till.read(1), monitor.ask(PAPER_STATUS)), (b"\0", b"\x12"))

    def test_automatic_status_goes_to_who_asked_for_it(self):
        for server, real in self.pairs():
            watcher, other = server.connect(), server.connect()
            self.assertEqual(watcher.ask(job("1d 61 ff"), 4), job("14 00 00 00"))
            self.assertEqual(other.ask(STATUS), b"\x16")
            real.set(cover="open")
            self.assertEqual(watcher.read(4), job("3c 00 00 00"))
            real.set(cover="closed")
            self.assertEqual(watcher.read(4), job("14 00 00 00"))
            self.assertTrue(other.is_silent())

    def test_an_identity_that_differs_is_logged(self):
        real = self.second_emulator("-p", "tm-t88v")
        server = self.forwarding(real.addresses["tcp"], "-p", "tm-t20iii")
        self.assertEqual(server.print(b"\x1dIB\x1dIC"), b"_EPSON\0_TM-T88V\0")
        self.assertEqual(server.stop(), 0)
        [message] = self.warnings("identity-differs")
        self.assertRegex(message, 'GS I 67.*"TM-T88V".*"TM-T20III"')

    def test_a_serial_printer_may_come_late_and_be_unplugged(self):
        server = self.forwarding(self.folder / "printer")
        for text in "one\n", "two\n":
            server.send(text.encode() + CUT)
            real = self.second_emulator("--pty", self.folder / "printer")
            self.assertEqual(real.wait_for(1), [text + "[[cut]]\n"])
            self.assertEqual(real.stop(), 0)

    def test_a_till_that_dies_inside_a_command_does_not_take_the_next_sales_along(self):
        # The last is too long to fill with blanks, so the printer is cleared.
        halves = raster(48, 200)[:3000], job("1b 3d"), job("1d 6b 04", b"12"), job("1d 28 6b 40 00 31 50 30"), job("1d 76 30 00 30 00 ff ff 55")
        real = self.second_emulator("--pty", self.folder / "printer", "--idle", 60000)
        server = self.forwarding(self.folder / "printer")
        for number, half in enumerate(halves):
            server.send(half)
            self.assertEqual(server.print(b"sale %d\n" % number + CUT + IN_TURN), b"\0")
            self.assertIn(f"sale {number}\n", real.texts()[-1])

    def test_a_fault_set_here_holds_the_job_so_that_it_can_be_saved(self):
        real = self.second_emulator()
        server = self.forwarding(real.addresses["tcp"], "--set", "paper=out")
        server.send(b"held\n" + CUT)
        self.assertEqual(server.connect().ask(b"\x1b@" + PAPER_STATUS), b"\x12")
        self.assertEqual((server.stop(), real.stop(), real.texts()), (2, 0, []))
        self.assertEqual([path.read_bytes() for path in server.out.glob("unprinted-*")], [b"held\n" + CUT])

    def test_a_job_that_the_real_printer_has_is_not_saved_as_unprinted(self):
        real = self.second_emulator("--idle", 60000)
        server = self.forwarding(real.addresses["tcp"], "--idle", 60000)
        till = server.connect()
        self.assertEqual(till.ask(b"top\n" + IN_TURN), b"\0")
        server.set(paper="out")
        till.send(b"\0" * 100000 + b"bottom\n" + CUT)
        till.close()
        self.assertEqual((server.stop(), real.wait_for(1)), (2, ["top\nbottom\n[[cut]]\n"]))
        self.assertEqual(list(server.out.glob("unprinted-*")), [])

    def test_a_drawer_kick_passes_a_job_that_waits_for_paper(self):
        real = self.second_emulator("--set", "paper=out")
        server = self.forwarding(real.addresses["tcp"])
        server.send(b"held\n" + CUT + IN_TURN)
        server.wait_for(1)
        server.send(job("10 14 01 00 01"))
        wait_until(lambda: real.get("/api/state")["drawer"] == "open")
        real.set(paper="ok")


class ToAPlayedPrinter(ForwardCase):
    def test_every_byte_goes_on_unchanged(self):
        printer, data = Printer(self), random.Random(1).randbytes(20000).replace(b"\x1d", b"\x10\x04\x01")
        self.forwarding(printer.address).send(STATUS + data)
        line = printer.accept()
        self.assertEqual(line.read(len(STATUS + data)), STATUS + data)
        self.assertEqual(line.finish(), b"")

    def test_jobs_wait_for_a_printer_that_is_off(self):
        printer, jobs = Printer(self, is_on=False), [b"one\n", LONG, b"three\n"]
        server = self.forwarding(printer.address)
        tills = [self.send_and_wait(server, data) for data in jobs]
        server.wait_for(3)
        self.assertEqual((server.said().count("cannot reach the printer"), select.select([till.handle for till in tills], [], [], 0)[0]), (1, []))
        self.assertEqual([(held["why"], held["bytes"]) for held in server.get("/api/state")["held"]], [("forward", len(data)) for data in jobs])
        printer.switch_on()
        self.assertEqual([(printer.take_job(), till.read(1)) for till in tills], [(data, b"") for data in jobs])

    def test_jobs_that_still_wait_at_the_stop_are_saved(self):
        server = self.forwarding(Printer(self, is_on=False).address)
        till = self.send_and_wait(server, b"never sent\n")
        server.wait_for(1)
        self.assertEqual(server.print(STATUS), b"")
        self.assertEqual(server.stop(), 2)
        self.assertRaises(ConnectionResetError, till.read, 1)
        self.assertEqual([path.read_bytes() for path in server.out.rglob("*.bin")], [b"never sent\n"] * 2)

    def test_a_job_that_is_cut_off_is_reported_and_not_sent_again(self):
        for data in LONG, b"short enough to be acknowledged whole\n":
            printer = Printer(self)
            server = self.forwarding(printer.address)
            till = self.send_and_wait(server, data)
            server.send(b"next\n")
            line = printer.accept()
            self.assertEqual(line.read(20), data[:20])
            line.handle.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
            line.close()
            self.assertEqual(printer.take_job(), b"next\n")
            self.assertRaises(ConnectionResetError, till.read, 1)
            self.assertEqual(server.stop(), 2)
            self.assertIn("was cut off after", self.warnings("cut-off")[-1])

    def test_a_till_that_stays_connected_outlasts_the_printer(self):
        printer = Printer(self)
        till = self.forwarding(printer.address, "--idle", 60000).connect()
        for data in b"one\n" + CUT, b"two\n" + CUT:
            till.send(data)
            line = printer.accept()
            self.assertEqual(line.read(len(data)) + line.finish(), data)

    def test_a_query_never_lands_inside_an_image(self):
        printer, image = Printer(self), raster(48, 4)
        server = self.forwarding(printer.address, "--idle", 60000)
        till, monitor = server.connect(), server.connect()
        till.send(image[:50])
        line = printer.accept()
        self.assertEqual(line.read(50), image[:50])
        monitor.send(STATUS)
        self.assertTrue(line.is_silent())
        till.send(image[50:] + image + STATUS)
        wanted = image[50:] + STATUS + image + STATUS
        self.assertEqual(line.read(len(wanted)), wanted)
        line.send(b"\x12\x1e")
        self.assertEqual((monitor.read(1), till.read(1)), (b"\x12", b"\x1e"))
        line.close()

    def test_a_handshake_passes_while_another_till_prints(self):
        printer = Printer(self)
        server = self.forwarding(printer.address, "--idle", 60000)
        first, second = server.connect(), server.connect()
        first.send(b"first\n")
        line = printer.accept()
        self.assertEqual(line.read(6), b"first\n")
        second.send(b"\x1b@" + STATUS)
        self.assertEqual(line.read(3), STATUS)
        line.send(b"\x16")
        self.assertEqual(second.read(1), b"\x16")
        second.send(b"second\n")
        for till in first, second:
            till.close()
        self.assertEqual(line.read(1), b"")
        line.close()
        self.assertEqual(printer.take_job(), b"\x1b@second\n")

    def test_a_serial_port_is_raw_and_obeys_xoff(self):
        master, slave = pty.openpty()
        self.addCleanup(os.close, slave)
        line, data = Host(self.enterContext(os.fdopen(master, "r+b", buffering=0))), raster(32, 8, bytes(range(256)))
        till = self.forwarding(os.ttyname(slave), "--flow", "xonxoff", "--baud", 19200).connect()
        till.send(STATUS)
        self.assertEqual((line.read(3), termios.tcgetattr(slave)[5]), (STATUS, termios.B19200))
        line.send(b"\x13\x16")
        self.assertEqual(till.read(1), b"\x16")
        till.send(data)
        self.assertTrue(line.is_silent())
        line.send(b"\x11")
        self.assertEqual(line.read(len(data)), data)

    def test_a_device_that_only_takes_bytes(self):
        os.mkfifo(self.folder / "lp0")
        server, data = self.forwarding(self.folder / "lp0"), LONG + IN_TURN
        server.send(data)
        wait_until(lambda: "cannot reach" in server.said())
        self.assertEqual((self.folder / "lp0").read_bytes(), data)

    def test_targets_that_cannot_be_meant_are_refused(self):
        printer = Printer(self, is_on=False)
        printer.listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        for flags, words in [(["--tcp", 0, "--forward", "printer"], "HOST:PORT"),
                             (["--tcp", 0, "--forward", self.write("file", "")], "no device"),
                             (["--tcp", printer.address, "--forward", printer.address], "this server itself"),
                             (["--pty", self.folder / "link", "--forward", self.folder / "link"], "this server itself")]:
            self.assert_exit(run("serve", "--out", self.folder, *flags), 2, words)


class FromEpos(ForwardCase):
    def post(self, server, elements, timeout_ms=60000):
        return post_epos(server, elements, timeout_ms)[0]

    def receipt(self, text):
        return f"<text>{text}&#10;</text><cut/>"

    def test_the_real_printers_replies_decide_the_answer(self):
        for kind in "tcp", "pty":
            real = self.second_emulator("--pty", self.folder / kind)
            server = self.forwarding(real.addresses[kind], "--epos", 0)
            real.set(cover="open")
            self.assertEqual([self.post(server, ""), self.post(server, self.receipt("refused"))], ["EPTR_COVER_OPEN"] * 2)
            real.set(cover="closed")
            self.assertEqual(self.post(server, self.receipt("one")), "")
            self.assertEqual(real.texts(), ["one\n[[cut]]\n"])
            real.set(roll_mm=10)
            self.assertEqual(self.post(server, self.receipt("two&#10;" * 10)), "EPTR_REC_EMPTY")
            real.set(paper="ok")
            self.assertEqual(self.post(server, self.receipt("three")), "")
            self.assertEqual(real.texts()[-1], "three\n[[cut]]\n")
            self.assertEqual(server.stop(), 0)

    def test_a_printer_that_stops_half_way_does_not_finish_the_job_later(self):
        for kind in "tcp", "pty":
            real = self.second_emulator("--pty", self.folder / kind, "--set", "roll_mm=10")
            server = self.forwarding(real.addresses[kind], "--epos", 0)
            self.assertEqual(self.post(server, self.receipt("refused&#10;" * 20)), "EPTR_REC_EMPTY")
            wait_until(lambda: "DLE DC4 8" in (self.folder / "log").read_text())
            real.set(paper="ok")
            self.assertEqual(self.post(server, self.receipt("retry"), 10000), "")
            self.assertLess("".join(real.texts()).count("refused"), 4)
            self.assertEqual((real.texts()[-1], server.stop()), ("retry\n[[cut]]\n", 0))
            (self.folder / "log").unlink()

    def test_a_job_for_a_printer_that_is_off_is_refused_for_good(self):
        server = self.forwarding(self.folder / "printer", "--epos", 0)
        self.assertEqual(self.post(server, self.receipt("refused")), "EX_BADPORT")
        real = self.second_emulator("--pty", self.folder / "printer")
        self.assertEqual(self.post(server, self.receipt("one")), "")
        self.assertEqual(real.texts(), ["one\n[[cut]]\n"])

    def test_a_job_that_times_out_in_the_queue_is_never_sent(self):
        printer = Printer(self)
        server = self.forwarding(printer.address, "--epos", 0)
        with ThreadPoolExecutor() as pool:
            answer = pool.submit(self.post, server, self.receipt("late"), 1000)
            line = printer.accept()
            self.assertEqual(line.read(12), job("10 04 01 10 04 02 10 04 03 10 04 04"))
            server.send(LONG)
            server.wait_for(1)
            line.send(job("16 12 12 12"))
            self.assertEqual(answer.result(), "EX_TIMEOUT")
        self.assertEqual(re.sub(b"\x10\x04.", b"", line.read(1 << 20)), LONG)
        line.close()
        server.send(b"next\n")
        self.assertEqual(re.sub(b"\x10\x04.", b"", printer.take_job()), b"next\n")

    def test_a_job_that_is_refused_while_the_printer_is_busy_never_prints(self):
        real = self.second_emulator("--idle", 600000)
        server = self.forwarding(real.addresses["tcp"], "--epos", 0)
        other_till = real.connect()
        other_till.ask(b"other\n" + IN_TURN)
        self.assertEqual(self.post(server, self.receipt("refused"), 500), "EX_TIMEOUT")
        wait_until(lambda: "did not answer GS r" in server.said())
        other_till.send(job("1b 3d 02"))
        other_till.finish()
        self.assertEqual((self.post(server, self.receipt("retry")), real.texts()), ("", ["other\n", "retry\n[[cut]]\n"]))

    def play_until_job(self, line):
        """Answers as a sound printer does, but for the query that ends the job."""
        data = b""
        while not (b"last" in data and data.endswith(IN_TURN)):
            data += line.read(1)
            if data[-3:-1] == STATUS[:2]:
                line.send(b"\x16" if data.endswith(STATUS) else b"\x12")
            elif data.endswith(b"\x1bv\0"):
                line.send(b"\1")
            elif data.endswith(IN_TURN) and b"last" not in data:
                line.send(b"\0")

    def test_a_stop_waits_for_a_job_to_be_confirmed(self):
        server, line = self.forwarding_to_a_port("--epos", 0)
        with ThreadPoolExecutor() as pool:
            answer = pool.submit(self.post, server, self.receipt("last"))
            self.play_until_job(line)
            server.process.terminate()
            wait_until(lambda: server.status_of("/api/print", b"") == 503)
            self.assertFalse(wait([answer], 0.3).done)
            line.send(b"\0")
            self.assertEqual((answer.result(), server.process.wait(PATIENCE_S)), ("", 0))

    def test_a_query_in_the_document_is_no_confirmation(self):
        real = self.second_emulator("--set", "roll_mm=10")
        server = self.forwarding(real.addresses["tcp"], "--epos", 0)
        self.assertEqual(self.post(server, "<command>1d7201</command>" + self.receipt("line&#10;" * 20), 10000), "EPTR_REC_EMPTY")
        real.set(paper="ok")

    def test_automatic_status_is_no_confirmation(self):
        for profile, chatter in ("tm-t20iii", job("14 00 13 00 0f 11 37 23 00 ff")), ("tm-t20iii", job("0c")), ("my-e3", job("05 01")):
            server, line = self.forwarding_to_a_port("-p", profile, "--epos", 0)
            with self.subTest(chatter), ThreadPoolExecutor() as pool:
                answer = pool.submit(self.post, server, self.receipt("last"), 1500)
                self.play_until_job(line)
                line.send(chatter)
                self.assertIn(answer.result(), ["EX_TIMEOUT", "EX_BADPORT"])
            server.stop()
            self.assertEqual(len(self.warnings("unconfirmed")), 1)
            (self.folder / "log").unlink()

    def test_a_forced_kick_never_waits_for_a_printer_that_is_off(self):
        for flags in [], ["--set", "paper=out"]:
            printer = Printer(self, is_on=False)
            server = self.forwarding(printer.address, "--epos", 0, *flags)
            self.assertEqual(post_epos(server, "<pulse/>", attributes='force="true"')[0], "EX_BADPORT")
            printer.switch_on()
            self.assertEqual(re.sub(b"\x10\x04.", b"", printer.accept().read(99, 0.5)), b"")

    def test_a_forced_kick_reaches_a_printer_without_paper(self):
        real = self.second_emulator("--set", "paper=out")
        server = self.forwarding(real.addresses["tcp"], "--epos", 0)
        self.assertEqual((post_epos(server, "<pulse/>", attributes='force="true"')[0], real.get("/api/state")["drawer"]), ("", "open"))

    def test_a_poll_tells_of_a_printer_that_is_off_whatever_it_can_be_asked(self):
        for profile in "tm-t20iii", "my-e3", "basic-58":
            server = self.forwarding(self.folder / profile, "-p", profile, "--epos", 0)
            self.assertEqual([post_epos(server, elements) for elements in ("", self.receipt("refused"))], [("EX_BADPORT", 1)] * 2, profile)
            real = self.second_emulator("-p", profile, "--pty", self.folder / profile)
            self.assertEqual([self.post(server, elements) for elements in ("", self.receipt("one"))], ["", ""], profile)
            self.assertIn("one", real.wait_for(1)[0])
            real.set(paper="out")
            self.assertEqual(self.post(server, ""), "" if profile == "basic-58" else "EPTR_REC_EMPTY", profile)
            real.set(paper="ok")

    def test_a_sale_that_an_unfinished_image_swallows_is_no_success(self):
        real = self.second_emulator()
        server = self.forwarding(real.addresses["tcp"], "--epos", 0)
        self.assertEqual(self.post(server, "<command>1d76300030006400</command>" + self.receipt("lost")), "EX_BADPORT")
        self.assertEqual((self.post(server, self.receipt("next")), real.texts()[-1]), ("", "next\n[[cut]]\n"))
        self.assertEqual((server.stop(), len(self.warnings("unconfirmed"))), (2, 1))
