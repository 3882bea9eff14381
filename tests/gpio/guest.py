"""Boots Debian's kernel under QEMU with the program inside, and fetches what its init script leaves."""
import re
import shutil
import subprocess

from emu import ROOT

WORK = ROOT / "build-gpio"


def module(name):
    return next(WORK.glob(f"kernel/root/lib/modules/*/kernel/**/{name}.ko"))


def boot(folder, files, *flags):
    """`files` holds a path to copy, or bytes, by name. The guest sends a tar file out on its second serial port."""
    # The program loads most libraries on first use. Its eager twin names them all.
    libraries = subprocess.check_output(["ldd", WORK / "v1/escpos-emu-eager"], text=True)
    for name, source in {"bin/busybox": shutil.which("busybox"), **{path[1:]: path for path in re.findall(r"/\S+", libraries)}, **files}.items():
        path = folder / "guest" / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(source) if isinstance(source, bytes) else shutil.copy(source, path)
    subprocess.run("find . | cpio --quiet -o -H newc >../initrd", shell=True, cwd=folder / "guest", check=True)
    subprocess.run(["qemu-system-x86_64", "-accel", "tcg", *flags, "-m", "1024", "-nic", "none", "-display", "none",
                    "-monitor", "none", "-no-reboot", "-serial", f"file:{WORK}/console.log", "-serial", "file:results.tar.gz",
                    "-kernel", next(WORK.glob("kernel/root/boot/vmlinuz-*")), "-initrd", "initrd", "-append", "console=ttyS0 quiet panic=-1"],
                   cwd=folder, check=True, timeout=900)
    subprocess.run(["tar", "-xf", "results.tar.gz"], cwd=folder, check=True)
