"""The generated cards, and checks of what a contestant delivered against their manifests."""
import copy
import functools
import hashlib
import os
import subprocess
from pathlib import Path


class WrongBytes(Exception):
    """A contestant did not deliver what the card holds, so its time means nothing."""


class Generated:
    """What the card writer makes under a name, unless it is there already."""

    def __init__(self, folder, name, suffix):
        self.name = name
        self.image = folder / f"{name}{suffix}"
        self.keys = folder / "prod.keys"
        self._manifest = folder / f"{name}.manifest"
        if not self._manifest.exists():
            print(f"Writing {self.image.name}", flush=True)
            subprocess.run(["dotnet", "artifacts/card-writer/XciMount.CardWriter.dll", "bench", folder, name],
                           check=True, stdout=subprocess.DEVNULL)

    def moved_to(self, folder):
        moved = copy.copy(self)
        moved.image = folder / self.image.name
        return moved


class Library(Generated):
    def __init__(self, folder, name):
        super().__init__(folder, name, "")
        self.titles = self._manifest.read_text().splitlines()

    def load_into_page_cache(self):
        subprocess.run(["find", self.image, "-type", "f", "-exec", "cat", "{}", "+"], check=True, stdout=subprocess.DEVNULL)


class Card(Generated):
    def __init__(self, folder, name):
        super().__init__(folder, name, ".xcz" if name in ("block", "solid") else ".xci")

    @functools.cached_property
    def files(self):
        """Path to (SHA-256, size), in image order."""
        rows = (line.split("\t") for line in self._manifest.read_text().splitlines())
        return {path: (digest, int(size)) for digest, size, path in rows}

    def with_first_file_only(self):
        card = copy.copy(self)
        card.files = dict([next(iter(self.files.items()))])
        return card

    def load_into_page_cache(self):
        subprocess.run(["cat", self.image], check=True, stdout=subprocess.DEVNULL)

    def drop_from_page_cache(self):
        with open(self.image, "rb") as image:
            os.fdatasync(image.fileno())
            os.posix_fadvise(image.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)

    def check_digests(self, digests):
        if digests != {path: digest for path, (digest, _) in self.files.items()}:
            raise WrongBytes(f"the files differ from the manifest of {self.name}")

    def check_folder(self, folder):
        paths = (Path(parent, name) for parent, _, names in os.walk(folder) for name in names)
        self.check_digests({str(path.relative_to(folder)): hashlib.sha256(path.read_bytes()).hexdigest() for path in paths})


@functools.cache
def generated(folder, name):
    return Library(folder, name) if name.startswith("library") else Card(folder, name)
