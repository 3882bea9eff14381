"""The jobs that are measured. They are seeded, so every run prints the same."""
import base64
import random
from pathlib import Path

ROLL_LINES = 24000
ROLL_ROWS = ROLL_LINES * 30
WORDS = "flat white oat milk rye bread smoked cheese apple tart green tea soup of the day lemon cake olives".split()


def receipt() -> bytes:
    text = (Path(__file__).parent.parent / "examples/cafe.hex").read_text()
    return bytes.fromhex(" ".join(line.split("#")[0] for line in text.splitlines()))


def long_receipt() -> bytes:
    """The example with twenty more items, which makes it 14 cm."""
    return receipt().replace(b"2 Flat white", text_roll(20) + b"2 Flat white")


def epos_image(pbm: bytes) -> bytes:
    """A picture of a receipt, which is how a web till such as Odoo sends one."""
    _, size, dots = pbm.split(b"\n", 2)
    return (b'<epos-print xmlns="http://www.epson-pos.com/schemas/2011/03/epos-print">'
            b'<image width="%b" height="%b">%b</image></epos-print>' % (*size.split(), base64.b64encode(dots)))


def text_roll(lines: int = ROLL_LINES) -> bytes:
    pick = random.Random(1)
    return "".join(f"{pick.randint(1, 9)} {' '.join(pick.sample(WORDS, 4)):<23.23}{pick.randint(1, 9999) / 100:>7.2f}\n"
                   for _ in range(lines)).encode()


def epos_text() -> bytes:
    """The text roll as a document of 48,000 elements."""
    lines = b"".join(b'<text em="false">%b</text><feed/>' % line for line in text_roll().splitlines())
    return b'<epos-print xmlns="http://www.epson-pos.com/schemas/2011/03/epos-print">%b</epos-print>' % lines


def chinese_roll() -> bytes:
    pick = random.Random(2)
    return b"\x1c&" + b"".join(bytes(byte for _ in range(16) for byte in (pick.randint(0xB0, 0xD6), pick.randint(0xA1, 0xFE))) + b"\n"
                               for _ in range(ROLL_LINES))


def raster_roll(text_pbm: bytes) -> bytes:
    """The text roll as a driver would send it: as images of 240 rows."""
    dots, size = text_pbm[-48 * ROLL_ROWS:].replace(b"\x10", b"\x18"), 48 * 240
    return b"".join(b"\x1dv0\0\x30\0\xf0\0" + dots[at:at + size] for at in range(0, len(dots), size))


def qr_roll() -> bytes:
    pick = random.Random(3)
    codes = (b"1P0https://example.com/r/%016x" % pick.getrandbits(64) for _ in range(ROLL_ROWS // 146))
    return b"\x1d(k\3\0" + b"1C\4" + b"".join(b"\x1d(k%c\0%b\x1d(k\3\x001Q0\n" % (len(code), code) for code in codes)


def function(family: bytes, body: bytes) -> bytes:
    return family + len(body).to_bytes(2, "little") + body


def amplifiers() -> dict[str, bytes]:
    """A megabyte each of requests that cost far more than their size."""
    def symbol(body: bytes) -> bytes:
        return function(b"\x1d(k", body)

    def macro(body: bytes) -> tuple[bytes, bytes]:
        return b"\x1d:" + body * (2000 // len(body)) + b"\x1d:", b"\x1d^\xff\0\0"
    noise = random.Random(4).randbytes(1200).replace(b"\x10", b"x")
    download = b"\x1d*\x30\x20" + noise * 10 + noise[:288]
    starts_and_repeats = {
        "feeds": (b"\x1b3\xff", b"\x1bd\xff"),
        "blank lines": (b"\x1b3\x01", b"\x1bd\xff"),
        "noisy image": (download, b"\x1d/\0"),
        "99 m of noise": (download + b"\x1d/\0" * 3100, b"\0"),
        "2 GB image": (b"\x1d8L\xff\xff\xff\x7f0p0\1\x011\xff\xff\xff\xff", b"U"),
        "warnings": (b"", b"\x1b\x01"),
        "replies": (b"", b"\x10\x04\x01"),
        "long replies": (function(b"\x1d(C", b"\0\1\0AB" + b"x" * 60000), function(b"\x1d(C", b"\0\2\0AB")),
        "cuts": (b"\x1b3\0", b".\n\x1bi"),
        "macro of resets": macro(b"\x1b@"),
        "macro of beeps": macro(b"\x1bB\1\1"),
        "macro of pulses": macro(b"\x1bp\0\1\1"),
        "macro of tabs": macro(b"\x1bD\x08\x10\0"),
        "macro of bad commands": macro(b"\x1d(k\2\0zz"),
        "macro of overprinting": macro(b"x\x1b$\0\0"),
        "macro of deletions": macro(function(b"\x1d(k", b"6P0x") + b"\x1c?\xfe\xa1"),
        "large overprinting": (b"\x1d!\x77\x1dB\1", b"WWW\x1b$\0\0"),
        "text on a page": (b"\x1bL", b"W"),
        "page reprints": (b"\x1bL\x1bW\0\0\0\0\x80\1\1\0" + b"x\x1b$\0\0" * 30000, b"\x1b\x0c"),
        "page redraws": (download + b"\x1bL", b"\x1bT\1\x1d$\x7f\1\x1d/\3\x1bT\2"),
        "page entries": (b"", b"\x1bLx\x1bT\1\x1bS"),
        "QR": (symbol(b"1P0" + noise), b"".join(symbol(step) for step in (b"1E0", b"1R0", b"1E1", b"1R0"))),
        "PDF417": (symbol(b"0P0" + noise[:700]), b"".join(symbol(step) for step in (b"0C\2", b"0R0", b"0C\3", b"0R0"))),
        "small PDF417": (symbol(b"0P0x") + symbol(b"0E08"), b"".join(symbol(step) for step in (b"0C\2", b"0R0", b"0C\3", b"0R0"))),
        "Aztec": (symbol(b"5P0" + noise), b"".join(symbol(step) for step in (b"5C\2", b"5R0", b"5C\3", b"5R0"))),
        "DataMatrix": (symbol(b"6P0" + noise), b"".join(symbol(step) for step in (b"6C\2", b"6R0", b"6C\3", b"6R0"))),
        "MaxiCode": (symbol(b"2P0x"), b"".join(symbol(step) for step in (b"2A4", b"2R0", b"2A5", b"2R0"))),
        "Code 128": (b"", b"\x1dkI\xff{B" + b"x" * 253),
        "characters": (b"", b"\x1b&\3 ~" + bytes(95) + b"\x1b@"),
        "NV images": (b"", b"\x1cq\xff" + (b"\1\0\1\0" + bytes(8)) * 255),
        "random bytes": (b"", random.Random(5).randbytes(100000)),
    }
    return {name: (start + repeat * (1000000 // len(repeat) + 1))[:1000000] for name, (start, repeat) in starts_and_repeats.items()}


def kilobyte_receipt(number: int) -> bytes:
    """5 cm, with a logo and a barcode. No two have the same bytes."""
    logo = b"\x1dv0\0\x18\0\x1e\0" + random.Random(number).randbytes(24 * 30).replace(b"\x10", b"\x18")
    return (b"\x1b@\x1ba\1%b\x1ba\0%b\x1bE\1Order %06d\n\x1bE\0\x1dh\x28\x1dkI\x08{B%06d\x1bd\2\x1dVB\0"
            % (logo, text_roll(7), number, number))


def jobs_to_mend(size: int) -> dict[str, bytes]:
    """About `size` bytes each, in the shapes that cost a search most."""
    receipts = [kilobyte_receipt(number) for number in range(size // 1000)]
    clean = b"".join(receipts)
    slips = [(b"\x1dkI", b"\x1bkI"), (b"\x1dh\x28", b"\x1dh40"), (b"\x1bE\1Order", b"\x1bEOrder"), (b"\x1dv0\0\x18", b"\x1dv0\0\xc0")]
    rows = size // 48
    image = b"\x1dv0\0\x30\0" + rows.to_bytes(2, "little") + random.Random(7).randbytes(48 * rows).replace(b"\x10", b"\x18")
    return {
        "a clean job": clean,
        "the same slip in each receipt": b"".join(each.replace(*slips[0]) for each in receipts),
        "slips of several kinds, one a receipt": b"".join(each.replace(*slips[number % len(slips)]) for number, each in enumerate(receipts)),
        "a slip in the last receipt": b"".join(receipts[:-1]) + receipts[-1].replace(*slips[0]),
        "a slip before a huge image": b"\x1b@\x1bkI\x05{B123" + image,
        "a huge image with no prefix": b"\x1b@" + image[1:],
        "a job through UTF-8": clean.decode("latin-1").encode()[:size].rpartition(b"\x1b@\x1ba\1")[0],
        "a slip in each line, with no cut": b"\x1b3\x18" + b"".join(b"\x1bEItem%b\n" % line[4:] for line in text_roll(size // 35).splitlines()),
        "random bytes": random.Random(8).randbytes(size),
        "all ESC": b"\x1b" * size,
    }
