"""Mounts of a folder of many images. The index lies in the run's own output folder."""
import contextlib
import tarfile

from cards import WrongBytes
from contestants import XciMount
from workloads import Result, timed

FEW_DESCRIPTORS = ["prlimit", "--nofile=128"]


def with_own_index(bench, contestant):
    launcher = [*FEW_DESCRIPTORS, "env", f"XDG_CACHE_HOME={bench.output / 'cache'}"]
    return XciMount(contestant.name, contestant.program[-1], launcher=launcher)


def mounting(model=None, indexed=False):
    """From a slow drive, or else from the local one. With `indexed`, an earlier mount has written the index."""
    def mount_once(bench, contestant, library):
        drive = bench.drives.get(model)
        place = drive.holding(library) if drive else contextlib.nullcontext(library)
        with place as placed, contestant.mount(placed, bench.mount_point) as mount:
            if sorted(mount.first_listing) != sorted([*library.titles, "library.json"]):
                raise WrongBytes(f"the titles differ from the manifest of {library.name}")
            return Result(mount.seconds, mount.peak_mebibytes(), drive.counts() if drive else "")

    def work(bench, contestant, library, check):
        contestant = with_own_index(bench, contestant)
        if indexed:
            mount_once(bench, contestant, library)
        return mount_once(bench, contestant, library)
    return work


def tar(bench, contestant, library, check):
    archive = bench.output / "games.tar"
    with with_own_index(bench, contestant).mount(library, bench.mount_point) as mount:
        seconds = timed(["tar", "-cf", archive, "-C", mount.point, "."])
        if check:
            with tarfile.open(archive) as members:
                if not {f"./{title}/romfs/data.bin" for title in library.titles} <= set(members.getnames()):
                    raise WrongBytes(f"a game of {library.name} is missing")
        return Result(seconds, mount.peak_mebibytes())
