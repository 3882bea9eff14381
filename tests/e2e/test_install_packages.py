"""tools/install-packages, with the real apt-get in a root of its own and a dpkg that only takes notes."""
import fcntl
import hashlib
import os
import shutil
import subprocess
import unittest

from emu import ROOT, Case

PACKAGE = "escpos-emu-test-package"
LOCKS = ["var/lib/apt/lists/lock", "var/lib/dpkg/lock-frontend", "var/cache/apt/archives/lock"]


@unittest.skipUnless(shutil.which("apt-get"), "needs apt")
class InstallPackages(Case):
    def setUp(self):
        super().setUp()
        root = self.folder
        for folder in ("etc/apt/apt.conf.d", "etc/apt/preferences.d", "var/lib/apt/lists/partial", "var/lib/dpkg",
                       "var/cache/apt/archives/partial", "var/log/apt", "repository", "bin"):
            (root / folder).mkdir(parents=True)
        for name, text in {
            "apt.conf": f'Dir "{root}"; Dir::State::status "{root}/var/lib/dpkg/status"; Dir::Bin::dpkg "{root}/bin/dpkg";\n'
                        'APT::Sandbox::User "root"; Dpkg::Use-Pty "false";\n',
            "etc/apt/sources.list": f"deb [trusted=yes] file:{root}/repository ./\n",
            "repository/Packages": f"Package: {PACKAGE}\nVersion: 1\nArchitecture: all\nFilename: ./test.deb\nSize: 1\n"
                                   f"SHA256: {hashlib.sha256(b'x').hexdigest()}\n",
            "repository/test.deb": "x",
            "var/lib/dpkg/status": "",
            "bin/dpkg": f'#!/bin/sh\necho "$@" >>{root}/dpkg.log\n',
            "bin/sudo": '#!/bin/sh\nexec "$@"\n',  # the real one would drop APT_CONFIG
        }.items():
            self.write(name, text).chmod(0o755)

    def install(self, package):
        environment = {**os.environ, "APT_CONFIG": f"{self.folder}/apt.conf", "PATH": f"{self.folder}/bin:{os.environ['PATH']}"}
        return subprocess.Popen([ROOT / "tools/install-packages", package], env=environment, stderr=subprocess.PIPE, text=True)

    def test_it_waits_for_each_lock(self):
        files = [(self.folder / lock).open("w") for lock in LOCKS]
        for file in files:
            fcntl.lockf(file, fcntl.LOCK_EX)
        with self.install(PACKAGE) as process:
            lines = []
            for file in files:
                lines.append(process.stderr.readline())
                file.close()
            self.assertEqual(process.wait(), 0, lines)
        for lock, line in zip(LOCKS, lines):
            self.assertRegex(line, f"waiting.*{lock}")
        self.assertRegex((self.folder / "dpkg.log").read_text(), "--unpack .*test.deb")

    def test_another_failure_is_passed_on(self):
        with self.install(PACKAGE + "-unknown") as process:
            self.assertIn("Unable to locate package", process.stderr.read())
            self.assertEqual(process.wait(), 100)
