"""Shared libraries are loaded when they are first needed, and --version names those that decide the dots."""
import os
import platform
import re
import subprocess
import unittest

from emu import BUILD, CAFE, Case, counted, run

STUBS = BUILD / "lazy_stubs.c"
AZTEC = counted(b"\x1d(k", b"5P0Hello") + counted(b"\x1d(k", b"5Q0")


class Versions(Case):
    def test_version_names_the_fonts_and_the_installed_zint(self):
        zint = re.search(r"\d+\.\d+\.\d+", subprocess.check_output(["zint", "--version"], text=True))[0]
        self.assertRegex(run("--version").stdout.decode(),
                         rf"\Aescpos-emu [\d.]+\nfonts: (.*unifont [\d.]+|checksum \d+)\nencoders: libqrencode [\d.]+, zint {zint}\n\Z")


@unittest.skipUnless(STUBS.exists() and platform.machine() in ("x86_64", "aarch64"), "this build loads all its libraries at the start")
class Loading(Case):
    def loaded(self, *arguments, stdin=b""):
        """Those of the libraries with stubs that a run loads. A sanitizer brings libm."""
        said = run(*arguments, stdin=stdin, env={**os.environ, "LD_DEBUG": "files"}).stderr.decode()
        stubbed = set(re.findall(r'"lib([a-z]+)', STUBS.read_text()))
        return set(re.findall(r"file=lib([a-z]+)", said)) & stubbed - {"m"}

    def test_a_receipt_loads_only_what_it_uses(self):
        self.assertEqual(self.loaded(CAFE), {"qrencode"})
        self.assertEqual(self.loaded("-f", "pbm", stdin=b"Hello\n"), set())
        self.assertIn("zint", self.loaded("-f", "pbm", stdin=AZTEC))

    def test_a_broken_library_stops_only_the_jobs_that_need_it(self):
        name = re.search(r'libzint[^"]*', STUBS.read_text())[0]
        (self.folder / name).write_text("not a library")
        environment = {**os.environ, "LD_LIBRARY_PATH": str(self.folder)}
        self.assert_exit(run(CAFE, "-f", "text", env=environment), 0)
        self.assert_exit(run("-o", self.folder / "out.png", stdin=AZTEC, env=environment), 2, name)
        self.assertFalse((self.folder / "out.png").exists())

    def test_a_live_printer_does_not_start_without_any_of_them(self):
        for name in set(re.findall(r'"(lib[^"]*)"', STUBS.read_text())) - {"libm.so.6"}:
            broken = self.write(f"{name}/{name}", "")
            for command in ["serve", "--tcp", "0", "--out", self.folder / "out"], ["run", "--", "echo", "started"]:
                done = run(*command, env={**os.environ, "LD_LIBRARY_PATH": str(broken.parent)})
                self.assert_exit(done, 2, name)
                self.assertEqual(done.stdout, b"")
