"""The timed work. Each function returns a Result, and with `check` also proves the bytes, outside the timing."""
import hashlib
import os
import subprocess
import tarfile
import time
from typing import NamedTuple

from cards import WrongBytes
from contestants import run

RANDOM_READS = """
import mmap, os, random, sys, time, zlib
file, block, chance, crc = os.open(sys.argv[1], os.O_RDONLY | os.O_DIRECT), mmap.mmap(-1, 4096), random.Random(1), 0
offsets = [chance.randrange(os.fstat(file).st_size // 4096) * 4096 for _ in range(20_000)]
start = time.perf_counter()
for offset in offsets:
    os.preadv(file, [block], offset)
    crc = zlib.crc32(block, crc)
print(time.perf_counter() - start, crc)
"""


class Result(NamedTuple):
    seconds: float
    peak_mebibytes: float | None = None
    remark: str = ""


def timed(command, **options):
    start = time.perf_counter()
    run(command, **options)
    return time.perf_counter() - start


def stream(bench, contestant, card, check, cold=False):
    if cold:
        card.drop_from_page_cache()
    with contestant.mount(card, bench.mount_point) as mount:
        mount.list_parents(card.files)
        script = 'for file; do dd if="$file" of=/dev/null bs=1M status=none || exit; done'
        files = [mount.romfs / path for path in card.files]
        seconds = timed([*mount.prefix, "sh", "-c", script, "sh", *files])
        peak = mount.peak_mebibytes()
        if check:
            # The kernel's cache still holds what was delivered.
            sums = run([*mount.prefix, "sha256sum", *files]).splitlines()
            card.check_digests({path: line[:64] for path, line in zip(card.files, sums)})
        return Result(seconds, peak)


def stream_cold(bench, contestant, card, check):
    return stream(bench, contestant, card, check, cold=True)


def stream_one(bench, contestant, card, check):
    """A mount by root has not yet raised its read-ahead when the first file is opened."""
    return stream(bench, contestant, card.with_first_file_only(), check)


def random_reads(bench, contestant, card, check):
    def read(prefix, romfs):
        seconds, crc = run([*prefix, "/usr/bin/python3", "-c", RANDOM_READS, romfs / path]).split()
        return float(seconds), crc

    path = next(iter(card.files))
    with contestant.mount(card, bench.mount_point) as mount:
        mount.list_parents([path])
        seconds, crc = read(mount.prefix, mount.romfs)
        if check and crc != read([], bench.tmpfs.unpacked(card))[1]:
            raise WrongBytes("the blocks differ from the unpacked file")
        return Result(seconds, mount.peak_mebibytes())


def listing(bench, contestant, card, check):
    with contestant.mount(card, bench.mount_point) as mount, open(bench.output / "listing", "w+") as output:
        seconds = timed([*mount.prefix, "ls", "-lRU", mount.romfs], stdout=output)
        output.seek(0)
        listed = ((fields[-1], int(fields[4])) for fields in map(str.split, output) if fields and fields[0].startswith("-"))
        if check and sorted(listed) != sorted((os.path.basename(path), size) for path, (_, size) in card.files.items()):
            raise WrongBytes("the names or sizes differ from the manifest")
        return Result(seconds, mount.peak_mebibytes())


def first_listing(bench, contestant, card, check):
    """A solid card must be unpacked up to its tables, which lie at its end."""
    with contestant.mount(card, bench.mount_point) as mount:
        start = time.perf_counter()
        names = mount.list(mount.romfs)
        seconds = time.perf_counter() - start
        if sorted(names) != sorted(card.files):
            raise WrongBytes("the names differ from the manifest")
        share = mount.temporary_bytes() / sum(size for _, size in card.files.values())
        return Result(seconds, mount.peak_mebibytes(), f"temporary space {share:.1%} of the files")


def tar(bench, contestant, card, check):
    # To a real file: tar does not read what it would write to /dev/null.
    archive = bench.output / "files.tar"
    with contestant.mount(card, bench.mount_point) as mount:
        seconds = timed([*mount.prefix, "tar", "-cf", archive, "-C", mount.romfs, "."])
        if check:
            with tarfile.open(archive) as members:
                card.check_digests({member.name[2:]: hashlib.sha256(members.extractfile(member).read()).hexdigest()
                                    for member in members if member.isfile()})
        return Result(seconds, mount.peak_mebibytes())


def rsync(bench, contestant, card, check):
    with contestant.mount(card, bench.mount_point) as mount:
        seconds = timed([*mount.prefix, "rsync", "-a", f"{mount.romfs}/", bench.output / "copy"])
        if check:
            card.check_folder(bench.output / "copy")
        return Result(seconds, mount.peak_mebibytes())


def extract(bench, contestant, card, check):
    destination, peak = bench.output / "copy", bench.output / "peak"
    destination.mkdir()
    command = contestant.extract_command(card, destination)
    seconds = timed(["/usr/bin/time", "-f", "%M", "-o", peak, *command], stdout=subprocess.DEVNULL)
    if check:
        card.check_folder(contestant.extracted_romfs(destination))
    return Result(seconds, int(peak.read_text()) / 1024)


def mount_time(bench, contestant, card, check):
    with contestant.mount(card, bench.mount_point) as mount:
        peak = mount.peak_mebibytes()
        if check:
            mount.check_first_file()
        return Result(mount.seconds, peak)
