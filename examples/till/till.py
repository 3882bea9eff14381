#!/usr/bin/env python3
"""A very small till: it checks the printer, then prints one sale."""
import os
import socket
import sys
from datetime import datetime

RESET, CENTRE, LEFT, CUT = b"\x1b@", b"\x1ba\x01", b"\x1ba\x00", b"\x1dVB\x00"
ASK_PAPER_STATUS = b"\x10\x04\x04"
PAPER_OUT_BITS = 0x60
EXIT_NO_PAPER = 3


def receipt(items: dict[str, int], now: datetime) -> bytes:
    rows = [*items.items(), ("TOTAL", sum(items.values()))]
    body = "".join(f"{name:<24}{cents / 100:>8.2f}\n" for name, cents in rows)
    heading = f"CORNER SHOP\n{now:%Y-%m-%d %H:%M:%S}\n\n"
    return RESET + CENTRE + heading.encode("cp437") + LEFT + body.encode("cp437") + CUT


def main() -> int:
    address = os.environ.get("ESCPOS_HOST", "127.0.0.1"), int(os.environ.get("ESCPOS_PORT", 9100))
    with socket.create_connection(address, timeout=5) as printer:
        printer.sendall(ASK_PAPER_STATUS)
        if printer.recv(1)[0] & PAPER_OUT_BITS:
            print("The printer is out of paper. Load a roll and try again.")
            return EXIT_NO_PAPER
        printer.sendall(receipt({"Bread": 320, "Apples": 275}, datetime.now()))
    return 0


if __name__ == "__main__":
    sys.exit(main())
