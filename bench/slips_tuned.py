"""The kinds of slip that the search of `fix` was developed against."""
from random import Random

from slips import ESC, GS, Command, Kind


def other_prefix(command: Command, pick: Random) -> bytes | None:
    return command.replaced(0, 1, bytes([GS if command.whole[0] == ESC else ESC])) if command.has_prefix else None


def prefix_lost(command: Command, pick: Random) -> bytes | None:
    return command.whole[1:] if command.has_prefix else None


def parameter_as_digits(command: Command, pick: Random) -> bytes | None:
    if not command.parameters:
        return None
    at = pick.randrange(len(command.code), command.head_size)
    return command.replaced(at, 1, b"%d" % command.whole[at])


def parameter_missing(command: Command, pick: Random) -> bytes | None:
    """The last one, or the mode of an image."""
    if not command.parameters:
        return None
    return command.replaced(len(command.code) if command.name in ("GS v 0", "ESC *") else command.head_size - 1, 1, b"")


def kick_without_times(command: Command, pick: Random) -> bytes | None:
    return command.whole[:3] if command.name.startswith("ESC p") else None


def qr_length_without_3(command: Command, pick: Random) -> bytes | None:
    return command.replaced(3, 2, len(command.data).to_bytes(2, "little")) if command.name == "GS ( k 49 80" else None


def digits_after_code_set_c(command: Command, pick: Random) -> bytes | None:
    is_code128 = command.whole.startswith(b"\x1dkI") and command.data[:2] in (b"{A", b"{B")
    return command.replaced(4, 2, b"{C") if is_code128 and command.data[2:].isdigit() else None


def image_width_in_dots(command: Command, pick: Random) -> bytes | None:
    if command.name != "GS v 0":
        return None
    return command.replaced(4, 2, (8 * int.from_bytes(command.whole[4:6], "little")).to_bytes(2, "little"))


def text_in_utf8(command: Command, pick: Random) -> bytes | None:
    """Half of such programs choose no code page either."""
    if command.name == "ESC t" and pick.random() < 0.5:
        return b""
    return command.meaning.encode() if command.name == "text" and not command.whole.isascii() else None


def job_through_utf8(command: Command, pick: Random) -> bytes | None:
    return command.whole.decode("latin-1").encode()


KINDS = [Kind(other_prefix), Kind(prefix_lost), Kind(parameter_as_digits), Kind(parameter_missing), Kind(kick_without_times),
         Kind(qr_length_without_3), Kind(digits_after_code_set_c), Kind(image_width_in_dots), Kind(text_in_utf8, whole_job=True),
         Kind(job_through_utf8, whole_job=True)]
