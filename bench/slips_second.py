"""Kinds of slip that were chosen without sight of the search: the second half of a list that was shuffled with a seed."""
import string
import struct
from random import Random

from slips import Command, Kind


def hex_escape_takes_the_letter(command: Command, pick: Random) -> bytes | None:
    """In C#, "\\x1bE" is the one character U+01BE, which is then sent as UTF-8."""
    if not command.has_prefix or chr(command.whole[1]) not in string.hexdigits:
        return None
    return command.replaced(0, 2, chr(16 * command.whole[0] + int(chr(command.whole[1]), 16)).encode())


def zero_bytes_dropped(command: Command, pick: Random) -> bytes | None:
    """The command was kept in a string that cannot hold NUL. An image's data was not."""
    size = len(command.whole) if command.name == "GS k" else command.head_size
    return command.replaced(0, size, command.whole[:size].replace(b"\0", b""))


def digit_sent_as_its_value(command: Command, pick: Random) -> bytes | None:
    """The 0 of GS v 0, the 3 of ESC 3 and the 1 that chooses QR are characters, not numbers."""
    size = min(command.head_size, 8) if command.name.startswith("GS ( ") else len(command.code)
    places = [at for at in range(size) if command.whole[at:at + 1].isdigit() and at not in (3, 4)]
    if not places:
        return None
    at = pick.choice(places)
    return command.replaced(at, 1, bytes([command.whole[at] - ord("0")]))


def decimal_prefix_taken_for_hex(command: Command, pick: Random) -> bytes | None:
    """ESC is 27, so the program has \\x27 or \\u0027."""
    return command.replaced(0, 1, bytes.fromhex(str(command.whole[0]))) if command.has_prefix else None


def parameter_as_a_wide_integer(command: Command, pick: Random) -> bytes | None:
    """BinaryWriter.Write(int) in .NET, writeInt or writeChar in Java."""
    if not command.parameters:
        return None
    form = pick.choice(["<i", ">i", ">h"])
    at = pick.randrange(len(command.code), command.head_size)
    return command.replaced(at, 1, struct.pack(form, command.whole[at]))


def decimal_prefix_taken_for_octal(command: Command, pick: Random) -> bytes | None:
    """\\027 is 0x17, and \\029 is 0x02 and the digit 9."""
    return command.replaced(0, 1, {0x1b: b"\027", 0x1c: b"\0028", 0x1d: b"\0029"}[command.whole[0]]) if command.has_prefix else None


def spaces_copied_from_the_table(command: Command, pick: Random) -> bytes | None:
    """Between the bytes of the code, or between the parameters too."""
    size = pick.choice([len(command.code), command.head_size])
    return command.replaced(0, size, b" ".join(bytes([byte]) for byte in command.whole[:size]))


def placeholder_sent_before_its_value(command: Command, pick: Random) -> bytes | None:
    """The table says ESC a n, so the program sends ESC, a, n and then 1."""
    if not command.parameters or command.code[1:2] == b"(":
        return None
    return command.replaced(len(command.code), 0, b"m" if command.name in ("GS V", "GS k", "GS v 0", "ESC *", "ESC p") else b"n")


def length_counts_the_header(command: Command, pick: Random) -> bytes | None:
    """It counts the whole command, or its own bytes too."""
    counts_code = pick.random() < 0.5
    if command.name == "GS k" and command.whole[2] >= 65 and len(command.whole) < 256:
        return command.replaced(3, 1, bytes([len(command.whole) - (0 if counts_code else 3)]))
    if command.code[1:2] == b"(" and command.data and len(command.whole) < 65536:
        return command.replaced(3, 2, (len(command.whole) - (0 if counts_code else 3)).to_bytes(2, "little"))
    return None


def decimal_parameter_taken_for_hex(command: Command, pick: Random) -> bytes | None:
    """The manual says 66, and the program has \\x66."""
    places = [at for at in range(len(command.code), command.head_size) if 10 <= command.whole[at] <= 99]
    if not places:
        return None
    at = pick.choice(places)
    return command.replaced(at, 1, bytes.fromhex(str(command.whole[at])))


def escapes_left_unread(command: Command, pick: Random) -> bytes | None:
    """Single quotes in PHP, a raw string, or a setting that is read from a file."""
    if not command.has_prefix or command.data:
        return None
    form, keeps_letters = pick.choice([rb"\x%02x", rb"\x%02X", rb"\u%04X", rb"\%03o"]), pick.random() < 0.5
    return b"".join(bytes([byte]) if keeps_letters and 0 < at < len(command.code) and byte > 32 else form % byte
                    for at, byte in enumerate(command.whole))


def letter_in_the_other_case(command: Command, pick: Random) -> bytes | None:
    return command.code.swapcase() + command.whole[len(command.code):]


KINDS = [Kind(hex_escape_takes_the_letter), Kind(zero_bytes_dropped), Kind(digit_sent_as_its_value), Kind(decimal_prefix_taken_for_hex),
         Kind(parameter_as_a_wide_integer), Kind(decimal_prefix_taken_for_octal), Kind(spaces_copied_from_the_table),
         Kind(placeholder_sent_before_its_value), Kind(length_counts_the_header), Kind(decimal_parameter_taken_for_hex),
         Kind(escapes_left_unread), Kind(letter_in_the_other_case)]
