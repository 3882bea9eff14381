"""Kinds of slip that were chosen without sight of the search: the latest list, made by a model to differ from the others."""
from codecs import BOM_UTF8
from random import Random
from urllib.parse import quote_from_bytes

from slips import ESC, GS, Command, Kind

# The usual number of the code page that each n of ESC t chooses.
CODE_PAGES = {0: 437, 2: 850, 12: 853, 16: 1252, 17: 866, 18: 852, 19: 858}
# What follows ESC | in OPOS and JavaPOS.
OPOS_SEQUENCES = {b"\x1ba\0": b"lA", b"\x1ba\1": b"cA", b"\x1ba\2": b"rA", b"\x1bE\1": b"bC", b"\x1bE\0": b"!bC", b"\x1b-\1": b"uC",
                  b"\x1b-\0": b"!uC", b"\x1dB\1": b"rvC", b"\x1dB\0": b"!rvC", b"\x1d!\0": b"1C", b"\x1d!\x10": b"2C", b"\x1d!\1": b"3C",
                  b"\x1d!\x11": b"4C", b"\x1bd\4": b"4lF", b"\x1dV\0": b"P", b"\x1dV\1": b"90P"}


def raster_rows(command: Command) -> list[bytes]:
    width = int.from_bytes(command.whole[4:6], "little")
    return [command.data[at:at + width] for at in range(0, len(command.data), width)]


def prefix_joined_as_a_number(command: Command, pick: Random) -> bytes | None:
    """ESC is an integer constant, so ESC + "a" is "27a"."""
    return command.replaced(0, 1, b"%d" % command.whole[0]) if command.has_prefix else None


def backslash_e_not_known(command: Command, pick: Random) -> bytes | None:
    """\\e is ESC in PHP and Ruby. JavaScript makes it the letter, and Python keeps the backslash too."""
    return command.replaced(0, 1, pick.choice([b"e", b"\\e"])) if command.has_prefix and command.whole[0] == ESC else None


def prefix_copied_as_its_picture(command: Command, pick: Random) -> bytes | None:
    """The command was copied from a screen, which showed ESC as ^[, as an arrow or as U+241B."""
    if not command.has_prefix or command.whole[0] not in (ESC, GS):
        return None
    for_esc, for_gs = pick.choice([("^[", "^]"), ("\u2190", "\u2194"), ("\u241b", "\u241d")])
    return command.replaced(0, 1, (for_esc if command.whole[0] == ESC else for_gs).encode())


def opos_sequence_sent_raw(command: Command, pick: Random) -> bytes | None:
    """ESC |cA and its like are meant for a driver, and the program writes to the port."""
    return b"\x1b|" + OPOS_SEQUENCES[command.whole] if command.whole in OPOS_SEQUENCES else None


def command_from_a_star_manual(command: Command, pick: Random) -> bytes | None:
    """Star Line Mode has other codes for alignment, font, size and white on black."""
    last = command.whole[-1]
    return {"ESC a": b"\x1b\x1da%c" % last, "ESC M": b"\x1b\x1eF%c" % last, "GS !": b"\x1bi%c%c" % (last & 7, last >> 4),
            "GS B": b"\x1b4" if last & 1 else b"\x1b5"}.get(command.name)


def code_page_by_its_own_number(command: Command, pick: Random) -> bytes | None:
    """ESC t is given 866 in place of 17, as a cast to a byte or as two bytes."""
    if command.name != "ESC t" or command.whole[2] not in CODE_PAGES:
        return None
    return command.whole[:2] + CODE_PAGES[command.whole[2]].to_bytes(2, "little")[:pick.choice([1, 1, 2])]


def value_after_a_complete_constant(command: Command, pick: Random) -> bytes | None:
    """The constant already ends in a parameter of 0, and the value is added to its end."""
    is_setting = command.name in ("ESC a", "ESC E", "ESC -", "ESC M", "ESC !", "ESC t", "GS !", "GS B", "GS H")
    return command.replaced(2, 0, b"\0") if is_setting and command.whole[2] else None


def high_byte_rounded(command: Command, pick: Random) -> bytes | None:
    """size / 256 is rounded to the nearest number, as Visual Basic does, or rounded up."""
    places = {"GS v 0": [4, 6], "ESC *": [3], "GS ( k 49 80": [3]}.get(command.name, [])
    limit = pick.choice([128, 128, 0])
    high = [at + 1 for at in places if command.whole[at] > limit]
    return bytes(byte + 1 if at in high else byte for at, byte in enumerate(command.whole))


def barcode_digits_as_values(command: Command, pick: Random) -> bytes | None:
    """The digits of an EAN or a UPC are sent as the bytes 0 to 9. Only the counted form of GS k keeps their number."""
    if command.name != "GS k" or not 65 <= command.whole[2] <= 68:
        return None
    return command.whole[:4] + bytes(byte - 48 for byte in command.data)


def image_rows_keep_their_padding(command: Command, pick: Random) -> bytes | None:
    """The rows are copied from a bitmap, which pads each to four bytes. The header has the true width."""
    if command.name != "GS v 0":
        return None
    return command.whole[:8] + b"".join(row + bytes(-len(row) % 4) for row in raster_rows(command))


def image_dots_never_packed(command: Command, pick: Random) -> bytes | None:
    """Each dot takes a byte, as it did in the program's array. The header counts eight to a byte."""
    if command.name != "GS v 0":
        return None
    black = pick.choice([1, 255])
    return command.whole[:8] + bytes(black if byte & 128 >> bit else 0 for byte in command.data for bit in range(8))


def strip_in_an_8_dot_mode(command: Command, pick: Random) -> bytes | None:
    """m says only which density is wanted, and the data has three bytes to a column."""
    is_tall = command.name == "ESC *" and command.whole[2] >= 32
    return command.replaced(2, 1, bytes([command.whole[2] - 32])) if is_tall else None


def strips_at_the_spacing_of_text(command: Command, pick: Random) -> bytes | None:
    """The line spacing is not set to the height of a strip, so white bands cross the image."""
    return b"" if command.name == "ESC 3" else None


def byte_order_mark_before_a_string(command: Command, pick: Random) -> bytes | None:
    """The string came from a template file, or went through a new StreamWriter with Encoding.UTF8."""
    return BOM_UTF8 + command.whole if command.name == "text" and command.whole.isascii() else None


def line_ends_left_as_escapes(command: Command, pick: Random) -> bytes | None:
    """The commands are built with Chr, and the lines end in "\\n", which Visual Basic and Delphi take as two characters."""
    return {"LF": b"\\n", "CR": b"\\r"}.get(command.name)


def job_left_percent_encoded(command: Command, pick: Random) -> bytes | None:
    """It travelled in a URL or a form, and the other end did not decode it."""
    space = pick.choice(["%20", "+"])
    return quote_from_bytes(command.whole, safe="").replace("%20", space).encode()


KINDS = [Kind(prefix_joined_as_a_number), Kind(backslash_e_not_known), Kind(prefix_copied_as_its_picture), Kind(opos_sequence_sent_raw),
         Kind(command_from_a_star_manual), Kind(code_page_by_its_own_number),
         Kind(value_after_a_complete_constant), Kind(high_byte_rounded), Kind(barcode_digits_as_values), Kind(image_rows_keep_their_padding),
         Kind(image_dots_never_packed), Kind(strip_in_an_8_dot_mode), Kind(strips_at_the_spacing_of_text),
         Kind(byte_order_mark_before_a_string), Kind(line_ends_left_as_escapes, whole_job=True), Kind(job_left_percent_encoded, whole_job=True)]
