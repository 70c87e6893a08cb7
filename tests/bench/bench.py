"""Runs the workloads and prints a table for each. Started by scripts/bench, as root in a private mount namespace."""
import argparse
import fnmatch
import os
import random
import shutil
import stat
import statistics
import sys
import tempfile
from pathlib import Path

import drives
import libraries
import workloads
from cards import WrongBytes, generated
from contestants import AS_NOBODY, FuseNx, Hactoolnet, Tmpfs, XciMount, run

# Name: the work, its card, and who takes part. Ratios are against the first peer named.
WORKLOADS = {
    "stream": (workloads.stream, "stream", "ours unchecked user baseline fuse-nx tmpfs"),
    "random": (workloads.random_reads, "stream", "ours user fuse-nx tmpfs"),
    "ls": (workloads.listing, "small", "ours user fuse-nx tmpfs"),
    "tar": (workloads.tar, "small", "ours user fuse-nx tmpfs"),
    "rsync": (workloads.rsync, "small", "ours user fuse-nx tmpfs"),
    "ls-million": (workloads.listing, "million", "ours fuse-nx"),
    "extract": (workloads.extract, "stream", "ours baseline hactoolnet"),
    "extract-unchecked": (workloads.extract, "stream", "unchecked fuse-nx"),
    "extract-small": (workloads.extract, "small", "ours fuse-nx"),
    "extract-lz4": (workloads.extract, "lz4", "ours hactoolnet"),
    "mount": (workloads.mount_time, "stream", "ours user fuse-nx"),
    "mount-million": (workloads.mount_time, "million", "ours"),
    "mount-solid": (workloads.mount_time, "solid", "ours"),
    "stream-one": (workloads.stream_one, "stream", "ours user fuse-nx"),
    "stream-tenth": (workloads.stream, "stream-tenth", "ours"),
    "stream-cold": (workloads.stream_cold, "stream", "ours user fuse-nx"),
    "stream-lz4": (workloads.stream, "lz4", "ours"),
    "stream-patched": (workloads.stream, "patched", "ours"),
    "stream-block": (workloads.stream, "block", "ours"),
    "stream-solid": (workloads.stream, "solid", "ours"),
    "ls-solid": (workloads.first_listing, "solid", "ours"),
    "ls-patched": (workloads.listing, "patched-small", "ours base"),
    "library-scan": (libraries.mounting("nas"), "library", "ours"),
    "library-index": (libraries.mounting("nas", indexed=True), "library", "ours"),
    "library-tar": (libraries.tar, "library", "ours"),
    "library-tenth": (libraries.mounting(indexed=True), "library-tenth", "ours"),
    "library-large": (libraries.mounting(indexed=True), "library-large", "ours"),
}
MODELS = ("disk", "nas")
for model in MODELS:
    WORKLOADS |= {
        f"{model}-mount": (drives.mounting(model), "game", "ours fuse-nx"),
        f"{model}-rsync": (drives.copying(model, workloads.rsync), "game", "ours user fuse-nx"),
        f"{model}-extract": (drives.copying(model, workloads.extract), "game", "ours hactoolnet"),
        f"{model}-cat": (drives.copying(model, drives.cat), "game", "ours"),
        f"{model}-verify": (drives.copying(model, drives.verify, whole_image=True), "game", "ours"),
        f"{model}-dat": (drives.copying(model, drives.verify_with_dat, whole_image=True), "game", "ours"),
    }
WORKLOADS["disk-patched"] = (drives.copying("disk", workloads.extract), "patched", "ours")

# A peer's run that takes longer than this is not repeated.
LONGEST_REPEATED_SECONDS = 30
SLOW_DRIVE = Path("artifacts/slow-drive")
PEERS = {"fuse-nx": FuseNx(), "hactoolnet": Hactoolnet()}


def contestants_of(name, program):
    """The ways in which one build takes part."""
    return {
        "ours": XciMount(name, program),
        "unchecked": XciMount(f"{name} --no-verify", program, options=["--no-verify"]),
        "user": XciMount(f"{name}, not root", program, prefix=AS_NOBODY),
        "baseline": XciMount(f"{name}, no AVX-512", program, launcher=["env", "DOTNET_EnableAVX512=0"]),
        "base": XciMount(f"{name}, the base", program, romfs="base/romfs"),
    }


def reachable(folder, place):
    place.mkdir()
    run(["mount", "--bind", folder, place])
    return place


class Bench:
    """A tmpfs in which an ordinary user can reach the program, the cards, a mount point and /dev/fuse."""

    def __init__(self, scratch, program, cards, other):
        run(["mount", "-t", "tmpfs", "-o", "mode=755,size=80%,nr_inodes=0", "bench", scratch])
        self.cards, folder = reachable(cards, scratch / "cards"), reachable(program.parent, scratch / "program")
        self.mount_point, self.output = scratch / "mnt", scratch / "output"
        self.mount_point.mkdir()
        shutil.chown(self.mount_point, "nobody")
        os.mknod(scratch / "fuse", stat.S_IFCHR, os.stat("/dev/fuse").st_rdev)
        os.chmod(scratch / "fuse", 0o666)
        run(["mount", "--bind", scratch / "fuse", "/dev/fuse"])

        (scratch / "drive").mkdir()
        self.drives = {model: drives.SlowDrive(model, SLOW_DRIVE, self.cards, scratch / "drive") for model in MODELS}

        self.builds = [contestants_of("xcimount", folder / program.name)]
        if other:
            self.builds.append(contestants_of("other", reachable(other.parent, scratch / "other") / other.name))
        self.tmpfs = Tmpfs(self.builds[0]["ours"], scratch / "unpacked")
        self.yardsticks = {name: peer for name, peer in PEERS.items() if shutil.which(name)} | {"tmpfs": self.tmpfs}

    def measure(self, name, runs):
        work, card_name, wanted = WORKLOADS[name]
        card = generated(self.cards, card_name)
        present = [group[key] for key in wanted.split() for group in [*self.builds, self.yardsticks] if key in group]
        results = {contestant: [] for contestant in present}
        # Interleaved and shuffled, so that a drift of the machine, and what the last contestant left behind, fall on all alike.
        for number in range(runs):
            for contestant in random.Random(number).sample(present, len(present)):
                if contestant in PEERS.values() and number > 0 and results[contestant][0].seconds > LONGEST_REPEATED_SECONDS:
                    continue
                card.load_into_page_cache()
                self.output.mkdir()
                self.output.chmod(0o777)
                try:
                    results[contestant].append(work(self, contestant, card, check=number == 0))
                except WrongBytes as wrong:
                    sys.exit(f"error: {name}, {contestant.name}: {wrong}")
                run(["rm", "-rf", self.output])
        self.report(name, results)
        if len(self.builds) > 1:
            self.compare_builds(results)

    def compare_builds(self, results):
        """Round by round, since the machine drifts by more than most changes gain."""
        for ours, other in zip(*(build.values() for build in self.builds)):
            if ours in results:
                ratios = sorted(mine.seconds / theirs.seconds for mine, theirs in zip(results[ours], results[other]))
                quarter = len(ratios) // 4
                print(f"  {ours.name} takes {statistics.median(ratios):.2f} of the other's time"
                      f" (middle half {ratios[quarter]:.2f}-{ratios[-1 - quarter]:.2f})", flush=True)

    def report(self, name, results):
        medians = {contestant: statistics.median(result.seconds for result in runs) for contestant, runs in results.items()}
        peer = next((contestant for contestant in results if contestant in PEERS.values()), None)
        print(f"\n{name:24}{'median':>10}{'range':>18}{'peak':>10}{f'  speed against {peer.name}' if peer else ''}")
        for contestant, runs in results.items():
            times = [result.seconds for result in runs]
            peaks = [result.peak_mebibytes for result in runs if result.peak_mebibytes]
            median_run = sorted(runs, key=lambda result: result.seconds)[len(runs) // 2]
            print(f"  {contestant.name:22}{medians[contestant]:8.3f} s{f'{min(times):.3f}-{max(times):.3f}':>18}"
                  f"{f'{max(peaks):.0f} MiB' if peaks else '':>10}{f'  {medians[peer] / medians[contestant]:.2f}x' if peer else ''}"
                  f"  {median_run.remark}".rstrip(), flush=True)


def main():
    parser = argparse.ArgumentParser(prog="scripts/bench", epilog=f"Workloads: {', '.join(WORKLOADS)}")
    parser.add_argument("workloads", nargs="*", metavar="WORKLOAD", help="a name or a glob; default: all")
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--cards", type=Path, default=Path("artifacts/cards"), help="where the generated cards are kept (7 GiB)")
    parser.add_argument("--program", type=Path, default=Path("artifacts/bin/xcimount"))
    parser.add_argument("--against", type=lambda path: Path(path).resolve(), metavar="PROGRAM", help="another build, to time in turns with it")
    options = parser.parse_args()
    if unknown := [pattern for pattern in options.workloads if not fnmatch.filter(WORKLOADS, pattern)]:
        parser.error(f"no workload is named {', '.join(unknown)}")
    for peer in PEERS:
        if not shutil.which(peer):
            print(f"{peer} is not on the PATH, and is left out.")
    options.cards.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch:
        try:
            bench = Bench(Path(scratch), options.program.resolve(), options.cards, options.against)
            for pattern in options.workloads or ["*"]:
                for name in fnmatch.filter(WORKLOADS, pattern):
                    bench.measure(name, options.runs)
        finally:
            run(["umount", "--lazy", scratch])


if __name__ == "__main__":
    main()
