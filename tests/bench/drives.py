"""Work from a cold, slow drive. slow-drive.c plays the drive, and is mounted afresh for each run."""
import contextlib
import functools
import hashlib
import json
import os
import re
import statistics
import subprocess
import zlib

from cards import WrongBytes
from contestants import run
from workloads import Result, timed

CAT_RUNS = 3


class SlowDrive:
    def __init__(self, model, program, folder, mount_point):
        self.model, self.program, self.folder, self.point = model, program, folder, mount_point

    @contextlib.contextmanager
    def holding(self, card):
        """The card as it lies on a fresh mount of the drive."""
        run([self.program, self.model, self.folder, self.point])
        try:
            yield card.moved_to(self.point)
        finally:
            run(["umount", "--lazy", self.point])

    def counts(self):
        counts = json.loads(os.getxattr(self.point, "user.counts"))
        return f"{counts['reads']:,} reads, {counts['seeks']:,} seeks, {counts['bytes'] / 1e6:,.1f} MB"

    @functools.cache
    def speed_of_cat(self, card):
        seconds = []
        for _ in range(CAT_RUNS):
            with self.holding(card) as cold:
                seconds.append(timed(["cat", cold.image], stdout=subprocess.DEVNULL))
        speed = card.image.stat().st_size / statistics.median(seconds)
        print(f"\ncat reads {card.image.name} from the {self.model} at {speed / 1e6:.0f} MB/s", flush=True)
        return speed


def copying(model, work, whole_image=False):
    """Runs a workload from the drive, and rates the bytes of the RomFS, or of the image, against cat."""
    def from_drive(bench, contestant, card, check):
        drive = bench.drives[model]
        size = card.image.stat().st_size if whole_image else sum(size for _, size in card.files.values())
        speed_of_cat = drive.speed_of_cat(card)
        with drive.holding(card) as cold:
            result = work(bench, contestant, cold, check)
            return result._replace(remark=f"{size / result.seconds / speed_of_cat:.0%} of cat; {drive.counts()}")
    return from_drive


def mounting(model):
    def from_drive(bench, contestant, card, check):
        drive = bench.drives[model]
        with drive.holding(card) as cold, contestant.mount(cold, bench.mount_point) as mount:
            result = Result(mount.seconds, mount.peak_mebibytes(), drive.counts())
            if check:
                mount.check_first_file()
            return result
    return from_drive


def verify(bench, contestant, card, check):
    # It fails unless every hash holds.
    return Result(timed([*contestant.program, "verify", "-q", "--keys", card.keys, card.image]))


def verify_with_dat(bench, contestant, card, check):
    # It fails unless the DAT's entry matches.
    dat = bench.output / "cards.dat"
    dat.write_text(no_intro_dat(tuple(contestant.program), bench.cards / card.image.name))
    return Result(timed([*contestant.program, "verify", "-q", "--dat", dat, "--keys", card.keys, card.image]))


@functools.cache
def no_intro_dat(program, image):
    """Lists the padded card with four hashes, as No-Intro does."""
    content = run([*program, "cat", "--view", "no-intro", image, image.name], text=False)
    hashes = " ".join(f"{name} {hashlib.new(name, content).hexdigest()}" for name in ("md5", "sha1", "sha256"))
    return f"game ( name card rom ( name card.xci size {len(content)} crc {zlib.crc32(content):08x} {hashes} ) )"


def cat(bench, contestant, card, check):
    """The whole RomFS as one file."""
    def command(verb, image):
        return [*contestant.program, *verb, "--keys", card.keys, "--view", "sections", image]

    local = bench.cards / card.image.name
    listing = run([*command(["ls", "-lR"], local), "secure"])
    found = re.findall(r"^(\S+):\n(?:.+\n)*?\S+ +(\d+) .* romfs\.bin$", listing, re.MULTILINE)
    path = max(found, key=lambda folder_and_size: int(folder_and_size[1]))[0] + "/romfs.bin"
    with open(bench.output / "romfs.bin", "w+b") as output:
        seconds = timed([*command(["cat"], card.image), path], stdout=output)
        output.seek(0)
        if check:
            expected = run([*command(["cat"], local), path], text=False)
            if hashlib.file_digest(output, "sha256").digest() != hashlib.sha256(expected).digest():
                raise WrongBytes("romfs.bin differs from that read from the local card")
    return Result(seconds)
