"""A real printer as --forward meets it, on TCP or a serial line. It shares no code with the emulator."""
import os
import pty
import re
import select
import socket
import struct
import threading
import time
import tty

BUFFER_BYTES = 4096
CLEAR = b"\x10\x14\x08\x01\x03\x14\x01\x06\x02\x08"
REALTIME = re.compile(rb"\x10\x04[\x01-\x04]|\x10\x14\x01..|" + re.escape(CLEAR), re.S)
COMMAND = re.compile(REALTIME.pattern + rb"|\x1dv0.{5}|\x1dr.|\x1dVB.|\x1b@|\x1b[=t].|\0+|[ -~]*\n", re.S)


class ModelPrinter:
    """`fault` is None, "paper", "silent" (it prints and answers nothing), "off" or "unplugged".

    It answers GS r 2 with the number in the last line that it printed, so a test can tell whose reply it has.
    """

    def __init__(self, case, link, line_s=0.0, is_chatty=False):
        self.link, self.line_s, self.is_chatty = link, line_s, is_chatty
        self.paper, self.received, self.kicks = [], b"", []
        self.fault = self.wanted_fault = self.line = self.slave = self.listener = None
        self.buffer = self.unscanned = self.unsent = b""
        self.image_left = self.busy_until = self.heard = self.last_number = self.idle_rounds = 0
        self.is_closing = self.is_done = False
        if link == "tcp":
            self.place = socket.socket()
            self.place.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEPORT, 1)
            self.place.bind(("127.0.0.1", 0))
            case.addCleanup(self.place.close)
        self.address = f"127.0.0.1:{self.place.getsockname()[1]}" if link == "tcp" else case.folder / "printer"
        self.plug_in()
        self.thread = threading.Thread(target=self.run)
        self.thread.start()
        case.addCleanup(self.stop)

    def stop(self):
        self.is_done = True
        self.thread.join()

    def set_fault(self, fault):
        self.wanted_fault = fault
        while self.fault != fault and self.thread.is_alive():
            time.sleep(0.002)

    def finish_printing(self):
        self.idle_rounds = 0
        while self.idle_rounds < 10 and self.thread.is_alive():
            time.sleep(0.01)

    def plug_in(self):
        if self.link == "tcp":
            self.listener = socket.socket()
            self.listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEPORT, 1)
            self.listener.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, BUFFER_BYTES)
            self.listener.bind(self.place.getsockname())
            self.listener.listen()
        else:
            master, self.slave = pty.openpty()
            tty.setraw(self.slave)
            self.line = os.fdopen(master, "r+b", buffering=0)
            os.symlink(os.ttyname(self.slave), self.address)

    def unplug(self):
        """What its network card has acknowledged counts as received."""
        if self.link == "tcp" and self.listener:
            while self.line or select.select([self.listener], [], [], 0)[0]:
                self.line = self.line or self.listener.accept()[0]
                self.line.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
                self.received += self.read(1 << 20)
                self.hang_up()
            self.listener = self.listener.close()
            self.buffer, self.image_left = b"", 0
        elif self.line:
            os.unlink(self.address)
            self.slave = os.close(self.slave)
            self.hang_up()

    def hang_up(self):
        self.line, self.unsent, self.is_closing = self.line.close(), b"", False

    def read(self, most):
        try:
            if not select.select([self.line], [], [], 0)[0]:
                return b""
            data = os.read(self.line.fileno(), most)
        except ConnectionError:
            data = b""
        self.is_closing = not data
        return data

    def reply(self, data):
        self.unsent += data if self.line and self.fault != "silent" else b""

    def change_fault(self):
        was, new = self.fault, self.wanted_fault
        # No host can tell that a serial printer came on in the middle of a job.
        if new == was or (was == "off" and time.monotonic() < self.heard + 0.2):
            return
        breaks = ("unplugged", "off") if self.link == "tcp" else ("unplugged",)
        if new in breaks and was not in breaks:
            self.unplug()
        elif was in breaks and new not in breaks:
            self.plug_in()
        if new == "off":
            self.buffer, self.unscanned, self.unsent, self.image_left = b"", b"", b"", 0
        self.fault = new
        self.chat()

    def chat(self):
        if self.is_chatty and self.fault != "off":
            self.reply(b"\x1c\x00\x0f\x00" if self.fault == "paper" else b"\x14\x00\x00\x00")

    def take(self, data):
        self.received += data
        self.heard = time.monotonic()
        if self.fault == "off":
            return
        self.buffer += data
        self.unscanned += data
        while found := REALTIME.search(self.unscanned):
            self.unscanned = self.unscanned[found.end():]
            if found[0] == CLEAR:
                self.buffer, self.image_left = self.unscanned, 0
                self.reply(b"7%\0")
            elif found[0][1] == 4:
                self.reply(bytes([(b"\x1e\x32\x12\x7e" if self.fault == "paper" else b"\x16\x12\x12\x12")[found[0][2] - 1]]))
            else:
                self.kicks.append(time.monotonic())
        self.unscanned = self.unscanned[-len(CLEAR):]

    def print_some(self):
        while self.fault != "paper" and time.monotonic() >= self.busy_until:
            dots = min(self.image_left, len(self.buffer))
            self.buffer, self.image_left = self.buffer[dots:], self.image_left - dots
            if not (found := COMMAND.match(self.buffer)):
                # The tail of an image or a line whose start it has lost.
                if len(self.buffer) > 1 and not re.fullmatch(rb"[ -~]*|[\x10\x1b\x1d].{0,9}", self.buffer, re.S):
                    self.buffer = self.buffer[1:]
                    continue
                return
            command, self.buffer = found[0], self.buffer[found.end():]
            if command.startswith(b"\x1dv0"):
                self.image_left = command[4] * int.from_bytes(command[6:], "little")
            elif command.startswith(b"\x1dr"):
                self.reply(bytes([self.last_number if command[2] == 2 else 0]))
            elif command.endswith(b"\n") and command[0] not in b"\x10\x1b\x1d":
                self.paper.append(command.decode().strip())
                self.last_number = int(([0] + re.findall(rb"\d+", command))[-1]) & 0xf
                self.busy_until = time.monotonic() + self.line_s
                self.chat()

    def run(self):
        while not self.is_done:
            self.change_fault()
            if not self.line and self.listener and select.select([self.listener], [], [], 0)[0]:
                self.line = self.listener.accept()[0]
                self.line.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            data = self.read(BUFFER_BYTES) if self.line and len(self.buffer) < BUFFER_BYTES else b""
            if data:
                self.take(data)
            self.print_some()
            # A byte at a time, so that replies are split across reads.
            if self.unsent:
                try:
                    self.unsent = self.unsent[os.write(self.line.fileno(), self.unsent[:1]):]
                except ConnectionError:
                    self.unsent = b""
            elif self.is_closing and time.monotonic() >= self.busy_until and (not self.buffer or self.fault != "paper"):
                self.hang_up()
            self.idle_rounds = 0 if data or time.monotonic() < self.busy_until else self.idle_rounds + 1
            time.sleep(0 if data else 0.001 if self.unsent else 0.005)
        self.unplug()
