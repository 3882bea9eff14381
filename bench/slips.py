"""What a kind of slip is, and how one is put into a job."""
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from random import Random

ESC, FS, GS = 0x1b, 0x1c, 0x1d
# The bytes that stand before a command's data, for those that carry any.
HEAD_SIZES = {"GS v 0": 8, "ESC *": 5, "GS ( L 112": 15, "GS *": 4, "ESC &": 5, "GS 8 L": 17}


@dataclass(frozen=True)
class Command:
    """A line of `trace`, which may also be text. Its bytes are its code, its parameters and its data, in that order."""
    name: str
    meaning: str
    whole: bytes

    @property
    def has_prefix(self) -> bool:
        return self.name != "text" and len(self.whole) > 1 and self.whole[0] in (ESC, FS, GS)

    @property
    def code(self) -> bytes:
        if not self.has_prefix:
            return b""
        return self.whole[:3 if self.whole[1:2] == b"(" or self.name.startswith(("GS v 0", "GS 8 L", "ESC c ")) else 2]

    @property
    def head_size(self) -> int:
        if self.name == "GS k":
            return 4 if self.whole[2] >= 65 else 3
        if self.name.startswith("GS ( k") and self.name.endswith(" 80"):
            return 8
        return HEAD_SIZES.get(self.name, min(len(self.whole), 16)) if self.has_prefix else 0

    @property
    def parameters(self) -> bytes:
        return self.whole[len(self.code):self.head_size]

    @property
    def data(self) -> bytes:
        return self.whole[self.head_size:]

    def replaced(self, at: int, size: int, new: bytes) -> bytes:
        return self.whole[:at] + new + self.whole[at + size:]


# Gives what a program with this slip sends for a command, or None where the slip cannot occur. Each use of a command gets
# the same random numbers, so a slip with several forms keeps to one.
Slip = Callable[[Command, Random], bytes | None]


@dataclass(frozen=True)
class Kind:
    slip: Slip
    whole_job: bool = False  # it happens to all the bytes on their way, not to one command

    @property
    def name(self) -> str:
        return self.slip.__name__.replace("_", " ")


def slipped_jobs(kind: Kind, commands: list[Command], everywhere: bool, pick: Random) -> Iterator[bytes]:
    """The job with the slip at one command after another, in random order: at one use of it, or at every use if it has several.

    A rare command is as likely to come first as a frequent one.
    """
    form = pick.random()
    sent = [kind.slip(command, Random(form)) for command in commands]
    changes = {index: new for index, new in enumerate(sent) if new is not None and new != commands[index].whole}
    uses: dict[str, list[int]] = {}
    for index in changes:
        uses.setdefault("" if kind.whole_job else commands[index].name, []).append(index)
    for places in pick.sample(list(uses.values()), len(uses)):
        if everywhere == kind.whole_job or (everywhere and len(places) > 1):
            chosen = places if everywhere else [pick.choice(places)]
            yield b"".join(changes[index] if index in chosen else command.whole for index, command in enumerate(commands))
