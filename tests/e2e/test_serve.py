"""The live printer over TCP."""
import contextlib
import json
import resource
import select
import signal
import socket
import subprocess
import threading
from concurrent.futures import ThreadPoolExecutor

from emu import CAFE, CUT, Paper, job, raster, run
from live import LiveCase, wait_until

STATUS = job("10 04 01")


def has_ipv6():
    try:
        socket.create_server(("::1", 0), family=socket.AF_INET6).close()
        return True
    except OSError:
        return False


class Receipts(LiveCase):
    def test_a_receipt_is_what_render_makes_with_its_bytes_and_log(self):
        server = self.serve()
        second = job(b"two", "1b 61 01 0a", CUT)
        server.print(job(b"one\n", CUT, second, b"\n\n"))
        self.assertEqual(sorted(path.name for path in server.out.iterdir()),
                         [f"00000{number}.{kind}" for number in (1, 2) for kind in ("bin", "jsonl", "png", "txt")])
        self.assertEqual((server.out / "000002.bin").read_bytes(), second)
        self.assertEqual((server.out / "000002.png").read_bytes(), run(stdin=second).stdout)
        events = [json.loads(line) for line in (server.out / "000002.jsonl").read_text().splitlines()]
        self.assertEqual([(event["event"], event["offset"]) for event in events], [("warning", 3), ("cut", 7), ("end", 11)])
        self.assertRegex(server.said(), r"(?s)connected.*:3: warning.*\[mid-line\].*receipt 2")

    def test_numbering_carries_on_after_a_restart(self):
        for text in b"one\n", b"two\n":
            server = self.serve()
            server.print(text)
            self.assertEqual(server.stop(), 0)
        self.assertEqual(server.texts(), ["one\n", "two\n"])

    def test_idle_ends_a_receipt_on_a_connection_that_stays_open_and_polls(self):
        server = self.serve("--idle", 100)
        host = server.connect()
        for count, text in enumerate([b"one\n", b"two\n"], 1):
            host.send(text)
            wait_until(lambda: host.ask(STATUS) and len(server.texts()) == count)
        self.assertEqual(server.texts(), ["one\n", "two\n"])

    def test_a_job_sent_byte_by_byte(self):
        server, data = self.serve(), job(raster(2, 3), b"text\n", STATUS, CUT)
        host, other = server.connect(), server.connect()
        for byte in data:
            host.send(bytes([byte]))
            other.ask(STATUS)
        self.assertEqual(host.finish(), b"\x16")
        self.assertEqual((server.out / "000001.png").read_bytes(), run(stdin=data).stdout)

    def test_ipv6(self):
        if not has_ipv6():
            self.skipTest("this machine has no IPv6 loopback")
        server = self.serve("--tcp", "[::1]:0")
        self.assertEqual(server.print(STATUS), b"\x16")

    def test_signals_finish_the_open_receipt(self):
        for count, number in enumerate([signal.SIGINT, signal.SIGTERM], 1):
            server = self.serve("--realtime", "--idle", 60000)
            server.connect().send(b"line\n" * 2000)
            self.assertEqual(server.stop(number), 0)
            self.assertEqual(server.texts(), ["line\n" * 2000] * count)

    def test_sigkill_leaves_only_whole_receipts(self):
        server = self.serve("--quiet")
        server.connect().send(job(b"line\n" * 50, CUT) * 200)
        server.wait_for(5)
        server.stop(signal.SIGKILL)
        for path in server.out.glob("*.png"):
            self.assertEqual(Paper.from_png(path.read_bytes()).height, 1500)
            self.assertEqual(path.with_suffix(".txt").read_text().count("line"), 50)

    def test_a_full_disk_takes_it_offline_and_keeps_the_job(self):
        server = self.serve(stderr=subprocess.DEVNULL)
        soft, hard = resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE)
        resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, (10, hard))
        host = server.connect()
        host.send(b"".join(b"receipt %d\n" % number + CUT for number in range(20)) + job("1d 72 01"))
        wait_until(lambda: host.ask(STATUS) == b"\x1e")
        self.assertEqual(list(server.out.iterdir()), [])
        resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, (soft, hard))
        self.assertEqual(host.finish(), b"\0")
        self.assertEqual(server.texts(), [f"receipt {number}\n[[cut]]\n" for number in range(20)])

    def test_a_port_in_use_is_named(self):
        address = self.serve().addresses["tcp"]
        self.assert_exit(run("serve", "--tcp", address), 2, f"port {address.split(':')[1]}: the port is already in use")

    def test_it_outlives_a_job_that_passes_a_limit(self):
        server = self.serve("--max-length", "0.5")
        server.print(job("1b 64 ff") * 10 + b"lost\n")
        server.print(job(b"\x1b@next\n", "1b 64 64", CUT) * 3)
        self.assertEqual([text.split("\n")[0] for text in server.texts()], ["next"] * 3)
        self.assertIn("[limit]", server.said())

    def test_nv_images_are_saved_before_exit(self):
        server = self.serve("--state", self.folder / "state")
        server.print(job("1c 71 01 0100 0100", b"\xff" * 8))
        wait_until(lambda: b"8x8" in run("logo", "--state", self.folder / "state").stdout)


class Clients(LiveCase):
    def test_200_jobs_from_50_clients_are_neither_lost_nor_mixed(self):
        server = self.serve("--idle", 20000)

        def send(number):
            host = server.connect()
            for _ in range(5):
                host.send(b"job %d\n" % number)
                self.assertEqual(host.ask(STATUS), b"\x16")
            host.send(CUT)
            host.finish()
        with ThreadPoolExecutor(50) as pool:
            list(pool.map(send, range(200)))
        self.assertEqual(sorted(server.texts()), sorted(f"job {number}\n" * 5 + "[[cut]]\n" for number in range(200)))

    def test_a_client_that_waits_has_its_status_at_once(self):
        server = self.serve("--idle", 60000)
        first, second = server.connect(), server.connect()
        first.ask(job(b"first\n", STATUS))
        self.assertEqual(second.ask(job(b"second\n", "1d 72 01", STATUS)), b"\x16")
        self.assertTrue(second.is_silent())
        first.finish()
        self.assertEqual(second.finish(), b"\0")
        self.assertEqual(server.texts(), ["first\n", "second\n"])

    def test_a_client_that_dies_or_hangs_inside_a_command_swallows_nothing(self):
        server = self.serve("--idle", 100)
        for dies in True, False:
            host = server.connect()
            host.ask(job(STATUS, "1d 76 30 00 3000 ffff"))
            if dies:
                host.close()
            server.print(b"next\n")
        self.assertEqual(server.texts(), ["next\n", "next\n"])

    def test_a_client_that_never_reads_stalls_nobody(self):
        server = self.serve("--idle", 100)
        server.connect().send(job("1d 49 43") * 300000 + STATUS * 100000)
        self.assertEqual(server.print(job(b"next\n", "1d 72 01")), b"\0")

    def test_a_client_that_floods_does_not_hold_up_the_close_of_the_one_before(self):
        server = self.serve("--quiet")
        first, flooder = server.connect(), server.connect()
        first.ask(job(b"first\n", STATUS))

        def flood():
            with contextlib.suppress(OSError):
                while True:
                    flooder.send(job(b"x\n" * 200, CUT))
        thread = threading.Thread(target=flood)
        thread.start()
        first.handle.shutdown(socket.SHUT_WR)
        closed = select.select([first.handle], [], [], 20)[0]
        server.stop(signal.SIGKILL)
        thread.join()
        self.assertTrue(closed)

    def test_a_terminal_that_is_not_read_stalls_nobody(self):
        server = self.serve(stderr=subprocess.PIPE)
        self.addCleanup(server.process.stderr.close)
        for _ in range(2000):
            self.assertEqual(server.print(STATUS), b"\x16")


class Conditions(LiveCase):
    def test_offline_the_job_is_held_and_then_prints_whole(self):
        server, data = self.serve("--set", "cover=open", "--idle", 50), raster(48, 5000, b"\x55" * 240000)
        host = server.connect()
        self.assertEqual(host.ask(job(data, "1d 72 01", STATUS)), b"\x1e")
        self.assertTrue(host.is_silent())
        self.assert_exit(run("ctl", "--http", server.addresses["http"], "cover=closed"), 0)
        self.assertEqual(host.finish(), b"\0")
        self.assertEqual((server.out / "000001.png").read_bytes(), run(stdin=data).stdout)

    def test_the_roll_runs_out_in_mid_receipt(self):
        server = self.serve("--set", "roll_mm=20")
        self.assertEqual(server.status_of("/api/print?input=hex", CAFE.read_bytes()), 202)
        wait_until(lambda: server.get("/api/state")["paper"] == "out")
        self.assertEqual((server.get("/api/state")["rows"], server.texts()), (160, []))
        server.set(paper="ok")
        server.wait_for(1)
        self.assertEqual((server.out / "000001.png").read_bytes(), run(CAFE).stdout)

    def test_the_button_feeds_and_the_lamp_shows_the_fault(self):
        server = self.serve("-p", "58lm")
        control = ["ctl", "--http", server.addresses["http"]]
        server.print(b"\x1b@")
        self.assert_exit(run(*control, "button=down", "button=up", "head=hot"), 0)
        self.assertLessEqual({"rows=30", "lamp=blink", "online=false", "roll_mm=none"}, set(run(*control).stdout.decode().split()))

    def test_a_button_that_prints_the_self_test(self):
        server = self.serve("-p", "my-e5")
        server.set(button="down")
        server.set(button="up")
        self.assertIn("MY-E5", server.wait_for(1)[0])

    def test_ctl_says_what_is_wrong(self):
        server = self.serve()
        self.assert_exit(run("ctl", "--http", server.addresses["http"], "paper=wet"), 2, "ok|near-end|out")
        server.stop()
        self.assert_exit(run("ctl", "--http", server.addresses["http"]), 2, "no printer answers")


class RealTime(LiveCase):
    def test_gs_r_answers_once_the_paper_has_moved(self):
        server = self.serve("--realtime")
        host = server.connect()
        self.assertEqual(host.ask(job(job("1b 4a f0") * 3, "1d 72 01", STATUS)), b"\x16")
        self.assertLess(server.get("/api/state")["rows"], 720)
        self.assertEqual(host.read(1), b"\0")
        self.assertEqual(server.get("/api/state")["rows"], 720)

    def test_waiting_for_the_paper_is_not_being_idle(self):
        server = self.serve("--realtime", "--idle", 400)
        host = server.connect()
        host.ask(job(b"one\n", job("1b 4a f0") * 2, "1d 72 01"))
        host.send(b"two\n")
        host.finish()
        self.assertEqual(server.texts(), ["one\ntwo\n"])

    def test_a_sleeping_printer_needs_its_wake_up_byte(self):
        server = self.serve("--realtime", "-p", "my-e3", "--idle", 60000)
        host = server.connect()
        host.send(job("1b 38 1400"))
        self.assertEqual(host.read(1, 0.5), b"")
        host.send(b"lost\n")
        self.assertEqual(host.read(1, 0.5), b"")
        host.send(b"\xff")
        self.assertEqual(host.read(1, 0.1), b"")
        host.send(b"kept\n")
        host.finish()
        self.assertEqual(server.texts(), ["kept\n"])
        self.assertIn("5 bytes were lost", server.said())
