"""`serve --forward` when the real printer answers late, or never."""
import re
import socket
import time
import tty

from emu import CUT, job
from live import wait_until
from test_forward import IN_TURN, PAPER_STATUS, STATUS, ForwardCase, Printer

DRAWER_IN_TURN = job("1d 72 02")


def read_until(line, end):
    """What the printer is sent, less the probes of a server that wonders whether it is offline."""
    data = b""
    while not data.endswith(end):
        byte = line.read(1)
        assert byte, data
        data += byte
    return data.replace(STATUS, b"")


class Doubt(ForwardCase):
    def test_a_printer_that_goes_away_with_a_query_unanswered_is_a_loss(self):
        for is_asked_later in False, True:
            printer = Printer(self)
            server = self.forwarding(printer.address, "--idle", 100)
            till = server.connect()
            till.send(b"sale\n" + CUT + (b"" if is_asked_later else IN_TURN))
            line = printer.accept()
            if is_asked_later:
                self.assertEqual((read_until(line, CUT), line.read(1, 0.5)), (b"sale\n" + CUT, b""))
                till.send(IN_TURN)
            read_until(line, IN_TURN)
            line.close()
            self.assertRaises(ConnectionResetError, till.finish)
            self.assertEqual(server.stop(), 2)

    def test_a_reset_just_after_a_job_is_a_loss_though_its_till_stays(self):
        printer = Printer(self)
        server = self.forwarding(printer.address, "--idle", 100)
        server.connect().send(b"sale\n" + CUT)
        line = printer.accept()
        server.wait_for(1)
        wait_until(lambda: line.handle.recv(99, socket.MSG_PEEK).endswith(CUT))
        time.sleep(0.3)
        line.close()
        wait_until(lambda: self.warnings("cut-off"))
        self.assertEqual(server.stop(), 2)

    def test_a_monitor_that_is_not_answered_is_no_loss_and_holds_nobody_up(self):
        server, line = self.forwarding_to_a_port()
        server.connect().send(IN_TURN)
        read_until(line, IN_TURN)
        self.assertEqual((server.print(b"sale\n" + CUT), read_until(line, CUT)), (b"", b"sale\n" + CUT))

    def start_with_an_unknown_job(self):
        """A's query is not answered, and B has asked its own since."""
        server, line = self.forwarding_to_a_port()
        a, b = server.connect(), server.connect()
        a.send(b"A\n" + IN_TURN)
        read_until(line, IN_TURN)
        b.send(b"B\n" + DRAWER_IN_TURN)
        self.assertEqual(read_until(line, DRAWER_IN_TURN), b"B\n" + DRAWER_IN_TURN)
        wait_until(lambda: self.warnings("unconfirmed"))
        return server, line, a, b

    def test_a_late_reply_goes_to_the_till_that_asked(self):
        server, line, a, b = self.start_with_an_unknown_job()
        line.send(b"\x03")
        read_until(line, IN_TURN)
        self.assertEqual(b.read(1, 1), b"")
        line.send(b"\x01\x00")
        self.assertEqual((a.read(1), b.read(1), b.is_silent(), server.stop()), (b"\x03", b"\x01", True, 2))

    def test_a_lost_reply_does_not_shift_the_next(self):
        server, line, a, b = self.start_with_an_unknown_job()
        for reply in b"\x01", b"\x00":
            line.send(reply)
            read_until(line, IN_TURN)
        line.send(b"\x00")
        self.assertEqual((b.read(1), a.is_silent(), b.is_silent()), (b"\x01", True, True))
        self.assertEqual((b.finish(), server.stop(), len(self.warnings("unconfirmed"))), (b"", 2, 1))

    def test_replies_that_stop_with_the_paper_are_not_taken_for_lost(self):
        server, line = self.forwarding_to_a_port()
        server.connect().send(IN_TURN)
        read_until(line, IN_TURN)
        till = self.send_and_wait(server, b"B\n" + DRAWER_IN_TURN)
        read_until(line, DRAWER_IN_TURN)
        for reply, status in (b"\x00", b"\x16"), (b"\x01", b"\x00\x1e"):
            line.send(reply)
            read_until(line, IN_TURN + STATUS)
            line.send(status)
        self.assertEqual(till.read(1, 1), b"")
        line.send(b"\x00")
        self.assertEqual(till.read(9), b"\x01")

    def test_a_late_or_lost_status_does_not_go_to_the_next_till(self):
        server, line = self.forwarding_to_a_port()
        for replies in b"\x16\x7e", b"\x7e":
            self.assertEqual((server.print(STATUS), line.read(3)), (b"", STATUS))
            till = server.connect()
            till.send(PAPER_STATUS)
            self.assertEqual(line.read(3), PAPER_STATUS)
            line.send(replies)
            self.assertEqual(till.finish(), b"\x7e")

    def test_automatic_status_that_breaks_off_answers_no_poll(self):
        server, line = self.forwarding_to_a_port()
        for replies, wanted in (b"\x14", b"\x14"), (b"\x14\0\0\0\x14", b""):
            till = self.send_and_wait(server, PAPER_STATUS)
            self.assertEqual(line.read(3), PAPER_STATUS)
            line.send(replies)
            self.assertEqual(till.read(9), wanted)

    def test_what_the_printer_said_before_the_port_was_opened_answers_nothing(self):
        server, line = self.forwarding_to_a_port()
        tty.setraw(line.handle)
        line.send(job("0f 00"))
        server.send(b"A\n" + CUT + IN_TURN)
        read_until(line, IN_TURN)
        line.close()
        wait_until(lambda: self.warnings("cut-off"))
        self.assertEqual(server.stop(), 2)

    def test_a_printer_without_paper_is_waited_for_and_named(self):
        real = self.second_emulator("--set", "paper=out", "--pty", self.folder / "printer")
        server = self.forwarding(self.folder / "printer")
        a = self.send_and_wait(server, b"A\n" + CUT + IN_TURN)
        server.wait_for(1)
        b = self.send_and_wait(server, b"B\n" + CUT + DRAWER_IN_TURN)
        # Longer than a printer that is online would be given.
        wait_until(lambda: len(re.findall('"to":"DLE EOT"', (self.folder / "log").read_text())) > 5)
        real.set(paper="ok")
        self.assertEqual((a.read(9), b.read(9), server.said().count("is offline")), (b"\0", b"\1", 1))

    def test_a_stop_leaves_one_job_unknown_and_saves_the_rest(self):
        server, line = self.forwarding_to_a_port()
        for number, data in enumerate([b"A\n" + CUT + IN_TURN, b"B\n" + CUT]):
            server.send(data)
            server.wait_for(number + 1)
        self.assertEqual((server.stop(), len(self.warnings("unconfirmed"))), (2, 1))
        self.assertEqual([path.read_bytes() for path in server.out.glob("unprinted-*")], [b"B\n" + CUT])

    def test_automatic_status_is_kept_from_a_till_that_did_not_ask_for_it(self):
        server, line = self.forwarding_to_a_port()
        till = self.send_and_wait(server, b"A\n" + CUT + IN_TURN)
        read_until(line, IN_TURN)
        line.send(job("14 00"))
        self.assertEqual(till.read(1, 0.8), b"")
        line.send(job("00 00 03"))
        self.assertEqual(till.read(9), b"\x03")
