"""Random tills and a printer with random faults. What each till was told must agree with the paper.

FORWARD_SEEDS=200 runs more of them.
"""
import os
import random
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field

from emu import CUT, raster
from live import LiveCase, post_epos
from model_printer import ModelPrinter

SALE_COUNT = 10
KINDS = "closes", "closes", "asks", "asks", "epos", "epos", "leaves", "dies", "polls", "kicks"
HARMLESS_FAULTS = "paper",
FAULTS = "paper", "silent", "off", "unplugged"


@dataclass
class Sale:
    number: int
    kind: str
    logo_rows: int
    start_s: float
    told: str = "nothing"
    paper_then: list = field(default=None, repr=False)
    kicks_then: int = 0

    @property
    def lines(self):
        return [f"{word} {self.number}" for word in ("Sale", "Tea", "Total")]

    def ask(self, server):
        logo = raster(48, self.logo_rows, b"\xaa" * 48 * self.logo_rows) if self.logo_rows else b""
        data = logo + "".join(line + "\n" for line in self.lines).encode() + CUT
        if self.kind == "epos":
            text = "".join(line + "&#10;" for line in self.lines)
            return "refused" if post_epos(server, f"<text>{text}</text><cut/>", 3000)[0] else "printed"
        if self.kind == "kicks":
            return "refused" if post_epos(server, "<pulse/>", 3000, 'force="true"')[0] else "kicked"
        if self.kind in ("leaves", "dies"):
            server.send(data + b"\x1dr\x02" if self.kind == "leaves" else raster(48, 100, b"\xaa" * 4800)[:100 + 97 * self.number])
            return "nothing"
        till = server.connect()
        till.send({"closes": data, "asks": data + b"\x1dr\x02", "polls": b"\x10\x04\x04"}[self.kind])
        try:
            replies = till.finish(60)
        except ConnectionError:
            return "failed"
        if self.kind == "polls":
            return "nothing" if replies in (b"", b"\x12", b"\x7e") else f"the reply {replies}"
        wanted = bytes([self.number]) if self.kind == "asks" else b""
        return f"the reply {replies}" if replies != wanted else "printed" if wanted else "delivered"


class Trial(LiveCase):
    def play(self, seed):
        chance = random.Random(seed)
        link, is_harmless = chance.choice(["tcp", "serial"]), seed % 3 == 0
        printer = ModelPrinter(self, link, chance.choice([0, 0.01, 0.08]), chance.random() < 0.5)
        server = self.serve("-p", "tm-t20iii", "--epos", 0, "--forward", printer.address, "--flow", "none")
        kinds = [kind for kind in KINDS if not (is_harmless and kind == "kicks")]
        sales = [Sale(number, chance.choice(kinds), chance.choice([0, 0, 4, 300]), chance.uniform(0, 3)) for number in range(1, SALE_COUNT + 1)]
        faults = [(chance.uniform(0, 0.8), chance.choice(HARMLESS_FAULTS if is_harmless else FAULTS), chance.uniform(0.3, 1)) for _ in range(3)]

        def sell(sale):
            time.sleep(sale.start_s)
            sale.told, sale.paper_then = sale.ask(server), list(printer.paper)
            sale.kicks_then = len(printer.kicks)

        tills = [threading.Thread(target=sell, args=[sale]) for sale in sales]
        for till in tills:
            till.start()
        for before_s, fault, lasting_s in faults:
            time.sleep(before_s)
            printer.set_fault(fault)
            time.sleep(lasting_s)
            printer.set_fault(None)
        # Some trials end with the printer gone for good, and the server stopped.
        if seed % 3 == 1:
            printer.set_fault(chance.choice(FAULTS))
            time.sleep(max(0, 3.5 - sum(before_s + lasting_s for before_s, _, lasting_s in faults)))
        else:
            for till in tills:
                till.join()
        status = server.stop()
        for till in tills:
            till.join()
        printer.set_fault(None)
        printer.finish_printing()
        self.story = f"\n{link} {faults}\n" + "".join(f"{sale}\n" for sale in sales) + f"{printer.paper}\nexit {status}\n{server.said()}"
        self.judge(sales, printer, status, server.said(), b"".join(path.read_bytes() for path in server.out.glob("unprinted-*")), is_harmless)

    def judge(self, sales, printer, status, said, saved, is_harmless):
        def holds(is_true, sale, what):
            self.assertTrue(is_true, f"sale {sale.number}: {what}{self.story}")

        self.assertEqual(len(printer.paper), len(set(printer.paper)), "a line printed twice" + self.story)
        kickers = [sale for sale in sales if sale.kind == "kicks"]
        if kickers:
            self.assertGreaterEqual(len(printer.kicks), sum(sale.told == "kicked" for sale in kickers), "a kick never came" + self.story)
            late_count = len(printer.kicks) - max(sale.kicks_then for sale in kickers)
            self.assertLessEqual(late_count, said.count("may yet act"), "a kick came after its answer, in silence" + self.story)
        for sale in sales:
            printed = [line for line in sale.lines if line in printer.paper]
            holds(sale.paper_then is not None and not sale.told.startswith("the reply"), sale, f"it got {sale.told}")
            if sale.kind in ("dies", "polls", "kicks"):
                continue
            if sale.told == "printed":
                holds(set(sale.lines) <= set(sale.paper_then), sale, "it was called printed too soon")
            # A pty, unlike a port, does not tell what has left.
            if sale.told == "delivered" and printer.link == "tcp":
                holds(f"{sale.lines[-1]}\n".encode() in printer.received, sale, "it was called delivered")
            # The printer may have got through it just as it was refused, but no later.
            if sale.told == "refused" and is_harmless:
                holds(printed != sale.lines or sale.lines[0] in sale.paper_then, sale, "it printed after it was refused")
            if sale.told == "refused" and printed:
                holds("[unconfirmed]" in said or "[cut-off]" in said, sale, "it was refused, and nothing says that it may have printed")
            if f"{sale.lines[0]}\n".encode() in saved:
                holds(not printed, sale, "it was saved as unprinted")
            if sale.told == "failed" or (sale.kind == "leaves" and printed != sale.lines):
                holds(status == 2, sale, "it is lost in silence")
            if is_harmless and sale.told != "refused":
                holds(printed == sale.lines and sale.told != "failed" and status == 0, sale, "paper-out lost it, or raised an alarm")


class Model(LiveCase):
    def test_what_each_till_was_told_agrees_with_the_paper(self):
        def run_trial(seed):
            trial = Trial()
            trial.setUp()
            try:
                trial.play(seed)
            finally:
                trial.doCleanups()

        with ThreadPoolExecutor(6) as pool:
            for seed, outcome in [(seed, pool.submit(run_trial, seed)) for seed in range(int(os.environ.get("FORWARD_SEEDS", 12)))]:
                with self.subTest(seed=seed):
                    outcome.result()
