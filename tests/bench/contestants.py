"""How each program mounts and extracts the RomFS of a card."""
import contextlib
import os
import re
import subprocess
import time
from pathlib import Path

from cards import WrongBytes

AS_NOBODY = ["setpriv", "--reuid=nobody", "--regid=nogroup", "--clear-groups"]


def run(command, **options):
    options = {"stdout": subprocess.PIPE, "text": True} | options
    return subprocess.run([str(word) for word in command], check=True, **options).stdout


def daemon_of(mount_point):
    """The process that has the mount point on its command line."""
    for process in Path("/proc").glob("[0-9]*"):
        with contextlib.suppress(OSError):
            if os.fsencode(mount_point) in (process / "cmdline").read_bytes().split(b"\0"):
                return process
    return None


class Mount:
    """A fresh mount: how long it took to be usable, where its RomFS is, and its daemon's peak memory."""

    def __init__(self, contestant, card, mount_point):
        self.contestant, self.card, self.point = contestant, card, mount_point
        self.prefix = contestant.prefix

    def __enter__(self):
        start = time.perf_counter()
        run(self.prefix + self.contestant.mount_command(self.card, self.point))
        self.first_listing = self.list(self.point)
        self.seconds = time.perf_counter() - start
        self.romfs = self.contestant.find_romfs(self)
        return self

    def __exit__(self, *_):
        run(["umount", self.point])
        while daemon_of(self.point):
            time.sleep(0.01)

    def list(self, folder):
        return run(self.prefix + ["ls", "-U", folder]).splitlines() if self.prefix else os.listdir(folder)

    def list_parents(self, paths):
        for parent in sorted({parent for path in paths for parent in Path(path).parents}):
            self.list(self.romfs / parent)

    def check_first_file(self):
        path, (digest, _) = next(iter(self.card.files.items()))
        self.list_parents([path])
        if run([*self.prefix, "sha256sum", self.romfs / path])[:64] != digest:
            raise WrongBytes(f"{path} differs from the manifest")

    def temporary_bytes(self):
        descriptors = (daemon_of(self.point) / "fd").iterdir()
        return sum(link.stat().st_size for link in descriptors if ".spill" in os.readlink(link))

    def peak_mebibytes(self):
        return int(re.search(r"VmHWM:\s*(\d+)", (daemon_of(self.point) / "status").read_text())[1]) / 1024


class Contestant:
    prefix = []

    def mount(self, card, mount_point):
        return Mount(self, card, mount_point)


class XciMount(Contestant):
    def __init__(self, name, program, options=(), prefix=(), launcher=(), romfs="romfs"):
        """The prefix also goes before the workload's commands; the launcher only before the program."""
        self.name, self.program, self.options, self.prefix = name, [*launcher, program], list(options), list(prefix)
        self.romfs = romfs

    def image_arguments(self, card):
        return [*self.options, "--keys", card.keys, "--view", "titles", card.image]

    def mount_command(self, card, mount_point):
        return [*self.program, *self.image_arguments(card), mount_point]

    def find_romfs(self, mount):
        return mount.point / mount.first_listing[0] / self.romfs

    def extract_command(self, card, destination):
        return [*self.program, "extract", "-q", *self.image_arguments(card), destination, "*/romfs"]

    def extracted_romfs(self, destination):
        return next(destination.glob("*/romfs"))


class FuseNx(Contestant):
    name = "Fuse-Nx"

    def mount_command(self, card, mount_point):
        return ["fuse-nx", "-k", card.keys, "mount", card.image, mount_point, "-b", "-o", "subtype=x"]

    def find_romfs(self, mount):
        # It finds a name only once its folder was listed.
        secure = mount.point / "secure"
        return next(secure / nca / "section 1" for nca in mount.list(secure) if "section 1" in mount.list(secure / nca))

    def extract_command(self, card, destination):
        listing = run(["fuse-nx", "-k", card.keys, "list", card.image, "-d", "3"])
        program = re.findall(r"^    (\w+)", listing[:listing.index("      section 1")], re.MULTILINE)[-1]
        return ["fuse-nx", "-k", card.keys, "dump", card.image, destination, f"/secure/{program}/section 1", "-j", os.cpu_count()]

    def extracted_romfs(self, destination):
        return next(destination.glob("secure/*/section 1"))


class Hactoolnet(Contestant):
    name = "hactoolnet -h"

    def extract_command(self, card, destination):
        return ["hactoolnet", "--disablekeywarns", "-k", card.keys, "-t", "xci", "-h", card.image, "--romfsdir", destination]

    def extracted_romfs(self, destination):
        return destination


class Tmpfs(Contestant):
    """The same files, already unpacked in memory: the cost of the workload itself."""
    name = "tmpfs"

    def __init__(self, extractor, folder):
        self.extractor, self.folder = extractor, folder

    def unpacked(self, card):
        destination = self.folder / card.name
        if not destination.exists():
            run(self.extractor.extract_command(card, destination))
            card.check_folder(self.extractor.extracted_romfs(destination))
        return self.extractor.extracted_romfs(destination)

    def mount(self, card, mount_point):
        return contextlib.nullcontext(Unpacked(self.unpacked(card)))


class Unpacked:
    prefix = []

    def __init__(self, romfs):
        self.romfs = romfs

    def list_parents(self, paths):
        pass

    def peak_mebibytes(self):
        return None
