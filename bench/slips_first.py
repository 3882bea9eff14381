"""Kinds of slip that were chosen without sight of the search: the first half of a list that was shuffled with a seed."""
from random import Random

from slips import Command, Kind


def pairs(command: Command) -> list[int]:
    """Where the command has a number of two bytes."""
    places = {"GS v 0": [4, 6], "ESC *": [3], "GS ( L 112": [3, 11, 13], "ESC $": [2], "ESC \\": [2], "GS L": [2], "GS W": [2]}
    return places.get(command.name, [3] if command.code[1:2] == b"(" else [])


def width_and_height_swapped(command: Command, pick: Random) -> bytes | None:
    """In an image's header, or by taking GS w for GS h."""
    if command.name in ("GS h", "GS w"):
        return command.replaced(1, 1, b"w" if command.name == "GS h" else b"h")
    at = {"GS v 0": 4, "GS ( L 112": 11}.get(command.name)
    return command.replaced(at, 4, command.whole[at + 2:at + 4] + command.whole[at:at + 2]) if at else None


def hex_column_taken_for_decimal(command: Command, pick: Random) -> bytes | None:
    """1D 56 becomes chr(29) + chr(56). The prefix is well known, and a number with a letter in it cannot be mistaken."""
    if not command.has_prefix:
        return None
    spelt = [f"{byte:x}" for byte in command.code[1:]]
    return command.replaced(1, len(spelt), bytes(int(number, 10 if number.isdigit() else 16) for number in spelt))


def pair_sent_as_one_byte(command: Command, pick: Random) -> bytes | None:
    """nL nH is taken for one number, which fits in a byte."""
    high = [at + 1 for at in pairs(command) if command.whole[at + 1] == 0]
    return bytes(byte for at, byte in enumerate(command.whole) if at not in high)


def stored_and_never_printed(command: Command, pick: Random) -> bytes | None:
    """A symbol or a graphic takes two functions, and the program stops after the first."""
    return b"" if command.name in ("GS ( k 48 81", "GS ( k 49 81", "GS ( L 50") else None


def code128_without_its_code_set(command: Command, pick: Random) -> bytes | None:
    is_plain = command.whole.startswith(b"\x1dkI") and command.data[:2] in (b"{A", b"{B") and b"{" not in command.data[2:]
    return command.replaced(3, 3, bytes([len(command.data) - 2])) if is_plain else None


def barcode_forms_mixed(command: Command, pick: Random) -> bytes | None:
    """One form of GS k counts its data, and the other ends it with NUL. This has the type of one, and the framing of the other."""
    if command.name != "GS k":
        return None
    if command.whole[2] >= 65:
        return command.whole[:3] + command.data + b"\0"
    return command.whole[:3] + bytes([len(command.data) - 1]) + command.data[:-1]


def job_written_in_text_mode(command: Command, pick: Random) -> bytes | None:
    return command.whole.replace(b"\n", b"\r\n")


def prefix_sent_as_its_name(command: Command, pick: Random) -> bytes | None:
    name = pick.choice(["{}", "{} ", "<{}>"]).format(command.name.split()[0])
    return command.replaced(0, 1, name.encode()) if command.has_prefix else None


def row_of_numbers_sent_as_text(command: Command, pick: Random) -> bytes | None:
    """1B7000 or 27,112,0, as the manual or a till's settings have it."""
    if not command.has_prefix or command.data:
        return None
    form, between = pick.choice([(b"%02X", b""), (b"%02X", b" "), (b"%d", b","), (b"%d", b" ")])
    return between.join(form % byte for byte in command.whole)


def esc_before_a_whole_command(command: Command, pick: Random) -> bytes | None:
    """A helper adds ESC to a constant that has its prefix already."""
    return b"\x1b" + command.whole if command.has_prefix else None


def high_byte_first(command: Command, pick: Random) -> bytes | None:
    sent = bytearray(command.whole)
    for at in pairs(command):
        sent[at], sent[at + 1] = sent[at + 1], sent[at]
    return bytes(sent)


def job_written_as_utf16(command: Command, pick: Random) -> bytes | None:
    return command.whole.decode("latin-1").encode(pick.choice(["utf-16-le", "utf-16-le", "utf-16-be"]))


KINDS = [Kind(width_and_height_swapped), Kind(hex_column_taken_for_decimal), Kind(pair_sent_as_one_byte), Kind(stored_and_never_printed),
         Kind(code128_without_its_code_set), Kind(barcode_forms_mixed), Kind(job_written_in_text_mode, whole_job=True),
         Kind(prefix_sent_as_its_name), Kind(row_of_numbers_sent_as_text), Kind(esc_before_a_whole_command), Kind(high_byte_first),
         Kind(job_written_as_utf16, whole_job=True)]
