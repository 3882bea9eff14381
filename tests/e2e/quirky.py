"""Quirky printers, made of profile files and edited jobs, and pieces of their paper as a user would type them.

`quirky.py ROUNDS [PROFILE:JOB...]` counts how often `check --seen` names the true quirk, by default in real clients' receipts.
"""
import collections
import difflib
import json
import random
import re
import sys
import tempfile
from pathlib import Path

from emu import ROOT, run

PAGES = ["cp437", "cp850", "cp866", "cp1251", "cp1252", "cp1253", "cp852", "cp857", "cp737"]


def paper(data, profile):
    lines = run("-p", profile, "-f", "text", stdin=data).stdout.decode().split("\n")
    return "".join(line.replace(" ", "") + "\n" for line in lines if line.strip(" ") and not line.startswith("[["))


def choose_quirk(chance, data, commands, columns):
    """Returns the kind, words that its cause must hold, the job as the printer takes it, and lines for its profile."""
    pages = [int(entry["hex"][-2:], 16) for entry in commands if entry["name"] == "ESC t"]
    kind = chance.choice(["lacks-command"] * 4 + ["width", "power-on-mode", "page-number" if any(pages) else "power-on-page"])
    if kind == "width":
        return kind, "columns", data, f"[printer]\nwidth_dots = {12 * chance.randrange(30, columns)}\n"
    if kind == "power-on-mode":
        return kind, "mode", data, f"[chinese]\non_at_power_on = yes\nencoding = {chance.choice(['gb18030', 'gbk', 'big5', 'shift-jis'])}\n"
    if kind == "page-number":
        number = chance.choice([number for number in pages if number])
        return kind, f"ESC t {number}", data, f"[text]\ncode_page_changes = {number}:{chance.choice([*PAGES, 'none', 'none', 'none'])}\n"
    if kind == "power-on-page":
        return kind, "starts in", data, f"[text]\ncode_page_changes = 99:{chance.choice(PAGES)}\ncode_page = 99\n"
    places = collections.defaultdict(list)
    for entry in commands:
        if re.match("ESC|FS|GS", entry["name"]):
            places["GS 8 L" if entry["hex"].replace(" ", "").startswith("1d38") else " ".join(entry["name"].split()[:3])].append(entry)
    name, dropped = chance.choice(sorted(places)), chance.choice([1, 2, None])
    for entry in reversed(places[name]):
        data = data[:entry["offset"]] + data[entry["offset"] + (dropped or entry["size"]):]
    return kind, name, data, ""


def type_a_piece(chance, meant, printed):
    """From a few characters before a wrong one to some after it, or None if nothing shows."""
    before, after = meant.splitlines(True), printed.splitlines(True)
    changes = [change for change in difflib.SequenceMatcher(None, before, after, False).get_opcodes() if change[4] > change[3] and change[0] != "equal"]
    if not changes:
        return None
    _, first, last, start, end = chance.choice(changes)
    right, wrong = "".join(before[first:last]), "".join(after[start:end])
    at = len("".join(after[:start])) + next((i for i, (a, b) in enumerate(zip(right + "\0", wrong)) if a != b), 0)
    piece = printed[max(at - chance.randrange(9), 0):at + chance.randrange(4, 16)].strip("\n")
    return piece if len(piece) > 2 and piece not in meant else None


def try_quirks(jobs, rounds, folder, seed=1):
    """Yields "first", "listed", "wrong" or "none", and the case, for each quirk that shows on the paper."""
    chance = random.Random(seed)
    widths = dict(re.findall(r"(?m)^(\S+) +\d+ dots +(\d+) columns", run("profiles").stdout.decode()))
    for profile, data in jobs:
        commands = [json.loads(line) for line in run("trace", "--json", "-p", profile, stdin=data).stdout.splitlines()]
        meant, columns = paper(data, profile), int(widths[profile])
        for _ in range(rounds):
            kind, words, taken, settings = choose_quirk(chance, data, commands, columns)
            (folder / "quirky.ini").write_text(f"[printer]\ninherits = {profile}\n{settings}")
            piece = type_a_piece(chance, meant, paper(taken, folder / "quirky.ini"))
            if not piece:
                continue
            answer = json.loads(run("check", "--json", "-p", profile, f"--seen={piece}", stdin=data).stdout)["seen"]
            # A printer that lacks ESC t has none of the pages, which is the simpler way to say it.
            is_true = [re.search(re.escape(words) + "[ :,]", each["cause"]) and (each["kinds"] == [kind] or words == "ESC t")
                       for each in answer["explanations"]]
            outcome = "none" if not is_true else "first" if is_true[0] else "listed" if any(is_true) else "wrong"
            yield outcome, (words, settings, piece, answer["source"], [each["cause"] for each in answer["explanations"]])


if __name__ == "__main__":
    sys.path.append(str(ROOT / "bench"))
    from client_jobs import client_jobs
    counts = collections.Counter()
    own = [(name, Path(path).read_bytes()) for name, path in (argument.split(":", 1) for argument in sys.argv[2:])]
    with tempfile.TemporaryDirectory() as scratch:
        for result, case in try_quirks(own or [(each.profile, each.data) for each in client_jobs(1, 40)], int(sys.argv[1]), Path(scratch)):
            counts[result] += 1
            if result != "first":
                print(result, *map(repr, case))
    print(dict(counts))
