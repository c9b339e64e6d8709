"""Installs a renderer in a folder of its own, unless it is there."""

import shutil
import sys
import threading
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from shell import Failure, attempt, run

NPM_OPTIONS = ["--ignore-scripts", "--no-audit", "--no-fund", "--no-package-lock", "--no-update-notifier"]
# Two micromambas would unpack the libraries that they both need into the same cache.
MICROMAMBA = threading.Lock()


@dataclass(frozen=True)
class Packages:
    registry: Literal["debian", "conda", "pypi", "npm"]
    names: list[str]

    def install(self, folder: Path) -> None:
        """Debian's packages need root, so they are only looked for."""
        if self.registry == "debian":
            folder.mkdir(parents=True, exist_ok=True)
            if attempt("dpkg", "--status", *self.names, folder=folder)[0]:
                raise Failure(f"first run: apt-get install --no-install-recommends {' '.join(self.names)}")
            return
        # The receipt is written last, so an interrupted install is done again, as is one of other versions.
        receipt = folder / "installed.txt"
        if receipt.exists() and receipt.read_text() == repr(self):
            return
        shutil.rmtree(folder, ignore_errors=True)
        folder.parent.mkdir(parents=True, exist_ok=True)
        self.download(folder)
        receipt.write_text(repr(self))

    def download(self, folder: Path) -> None:
        if self.registry == "conda":
            options = ["--yes", "--override-channels", "--channel", "conda-forge"]
            with MICROMAMBA:
                run("micromamba", "create", "--prefix", folder, *options, *self.names, folder=folder.parent)
        elif self.registry == "pypi":
            run(sys.executable, "-m", "venv", folder, folder=folder.parent)
            options = ["--no-compile", "--disable-pip-version-check"]
            run(folder / "bin" / "pip", "install", *options, *self.names, folder=folder)
        else:
            folder.mkdir()
            run("npm", "install", "--prefix", folder, *NPM_OPTIONS, *self.names, folder=folder)


def program_folders(folder: Path) -> list[Path]:
    return [folder / "bin", folder / "node_modules" / ".bin"]
