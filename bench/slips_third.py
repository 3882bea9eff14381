"""Kinds of slip that were chosen without sight of the search: a later list, made by a model from public bug reports and its own judgement."""
import base64
from contextlib import suppress
from random import Random

from slips import Command, Kind


def size_places(command: Command) -> list[int]:
    """Where the command has a number of two bytes that says how much data follows."""
    if not command.data:
        return []
    return {"GS v 0": [4, 6], "ESC *": [3]}.get(command.name, [3] if command.code[1:2] == b"(" else [])


def barcode_never_ended(command: Command, pick: Random) -> bytes | None:
    """The data of the form that needs NUL is sent like any text: with nothing after it, or with LF."""
    if command.name != "GS k" or command.whole[2] >= 65:
        return None
    return command.whole[:-1] + pick.choice([b"", b"\n"])


def size_replaced_by_an_encoder(command: Command, pick: Random) -> bytes | None:
    """The header was kept in a string, and a size of 128 or more came out as ? or U+FFFD. The data still shows what it was."""
    mark = pick.choice([b"?", b"?", "\ufffd".encode()])
    lost = [at for at in size_places(command) if command.whole[at] >= 128]
    return b"".join(mark if at in lost else bytes([byte]) for at, byte in enumerate(command.whole))


def high_byte_left_at_zero(command: Command, pick: Random) -> bytes | None:
    """The program works out only the low byte of a size, which was enough until the data grew."""
    high = [at + 1 for at in size_places(command)]
    return bytes(0 if at in high else byte for at, byte in enumerate(command.whole))


def code_set_left_out_of_the_count(command: Command, pick: Random) -> bytes | None:
    """{B was put before the data of a Code 128, and n is still the length of the caller's string."""
    has_code_set = command.whole.startswith(b"\x1dkI") and command.data[:2] in (b"{A", b"{B", b"{C")
    return command.replaced(3, 1, bytes([len(command.data) - 2])) if has_code_set else None


def columns_counted_in_bytes(command: Command, pick: Random) -> bytes | None:
    """nL nH of a 24-dot strip is the length of its data, which has three bytes to a column."""
    if command.name != "ESC *" or len(command.data) > 65535:
        return None
    return command.replaced(3, 2, len(command.data).to_bytes(2, "little"))


def function_number_from_the_heading(command: Command, pick: Random) -> bytes | None:
    """The manual calls it Function 180, so the program has 180 where fn is 80."""
    return command.replaced(6, 1, bytes([command.whole[6] + 100])) if command.name.startswith("GS ( k 49 ") else None


def line_end_between_header_and_data(command: Command, pick: Random) -> bytes | None:
    """The header went out through println or WriteLine, and the data in a call of its own."""
    return command.replaced(command.head_size, 0, pick.choice([b"\n", b"\r\n"])) if command.has_prefix and command.data else None


def string_written_with_its_length(command: Command, pick: Random) -> bytes | None:
    """BinaryWriter.Write(string) in .NET puts one byte before a short string, and writeUTF in Java two.

    The string is a piece of text, or the data of a symbol whose header went out as bytes.
    """
    is_symbol = command.name in ("GS k", "GS ( k 49 80")
    text = command.data.removesuffix(b"\0")
    if not (is_symbol or command.name == "text") or not text.isascii() or len(text) > 127:
        return None
    return command.replaced(command.head_size, 0, len(text).to_bytes(pick.choice([1, 2]), "big"))


def command_left_in_base64(command: Command, pick: Random) -> bytes | None:
    """It was encoded for a print service or a plug-in, which was not told so and passed it on as text."""
    return base64.b64encode(command.whole) if command.has_prefix else None


def job_turned_into_a_string(command: Command, pick: Random) -> bytes | None:
    """The finished buffer, with its text and images, was spelt out for a call that takes a string: in hex, or as a list of numbers."""
    form = pick.choice([b"%02x", b"%d,"])
    return b"".join(form % byte for byte in command.whole)


def text_in_the_windows_code_page(command: Command, pick: Random) -> bytes | None:
    """The printer is told one code page, and the strings are encoded in the computer's default."""
    if command.name == "text":
        for page in "cp1252", "cp1250", "cp1251":
            with suppress(UnicodeEncodeError):
                return command.meaning.encode(page)
    return None


def code_page_never_chosen(command: Command, pick: Random) -> bytes | None:
    """The text is encoded with care, but the printer is not told how."""
    return b"" if command.name == "ESC t" else None


KINDS = [Kind(barcode_never_ended), Kind(size_replaced_by_an_encoder), Kind(high_byte_left_at_zero), Kind(code_set_left_out_of_the_count),
         Kind(columns_counted_in_bytes), Kind(function_number_from_the_heading), Kind(line_end_between_header_and_data),
         Kind(string_written_with_its_length), Kind(command_left_in_base64), Kind(job_turned_into_a_string, whole_job=True),
         Kind(text_in_the_windows_code_page, whole_job=True), Kind(code_page_never_chosen, whole_job=True)]
