"""Puts one site through `audit`, `sync`, `mv`, `tidy` and alt text, and has its renderer judge the result."""

import json
import os
import re
import shutil
import threading
import time
from collections.abc import Iterator
from itertools import zip_longest
from pathlib import Path

from alt_text import AltTexts
from output import Page, Pages, Use
from packages import program_folders
from renderer import Move, Renderer
from repository import Repository
from shell import Failure, attempt, ending

QUIET = {"ASTRO_TELEMETRY_DISABLED": "1", "DENO_NO_UPDATE_CHECK": "1", "DO_NOT_TRACK": "1", "NO_UPDATE_NOTIFIER": "1"}
# Installs mostly wait for the network, so only builds take turns.
CORES = threading.Semaphore(os.cpu_count() or 1)
# Any other code is a crash.
REFUSALS = (1, 2)


class Trial:
    def __init__(self, renderer: Renderer, installed: Path, binary: Path) -> None:
        self.renderer = renderer
        # Node finds the packages because they are in a folder above the site.
        self.work = installed / "work"
        shutil.rmtree(self.work, ignore_errors=True)
        self.repository = Repository(self.work / "repository", renderer, binary)
        path = os.pathsep.join([*map(str, program_folders(installed)), os.environ["PATH"]])
        self.environment = {"PATH": path, "HOME": str(self.work), "PREFIX": str(installed), "LANG": "C.UTF-8", **QUIET}
        self.build_seconds = 0.0
        self.expected = self.build("before")

    def shell(self, step: str, command: str, folder: Path, **variables: str) -> str:
        code, printed = attempt("bash", "-euc", command, folder=folder, environment=self.environment | variables)
        if code:
            raise Failure(f"{step}: the renderer exited with {code}:\n{ending(printed)}")
        return printed

    def version(self) -> str:
        number = re.search(r"\d+(\.\d+)+", self.shell("version", self.renderer.version, self.work))
        return number[0] if number else "?"

    def build(self, step: str) -> Pages:
        """Each build has a copy of its own, so that no cache or earlier output can stand in for a lost picture."""
        source, out = self.work / step / "source", self.work / step / "out"
        shutil.copytree(self.repository.folder, source)
        out.mkdir()
        with CORES:
            start = time.monotonic()
            self.shell(step, self.renderer.build, source, OUT=str(out))
            self.build_seconds += time.monotonic() - start
        pages = self.renderer.read(out)
        for page in pages.values():
            # A theme's own pictures are of no interest.
            page.uses = [use for use in page.uses if use.content is None or use.content in self.repository.first_paths]
        return pages

    def uses(self) -> int:
        return sum(len(page.uses) for page in self.expected.values())

    def describe(self, use: Use | None) -> str:
        if use is None:
            return "absent"
        return f"{self.repository.first_paths[use.content] if use.content else 'missing'} (as {use.link})"

    def problems(self) -> Iterator[str]:
        yield from self.check_first_build()
        yield from self.audit()
        yield from self.sync()
        if not self.renderer.slow:
            yield from self.compare("after-sync", self.build("after-sync"))
        for move in self.renderer.moves:
            yield from self.move(move)
        code, printed = self.repository.image_namer("tidy", "--apply")
        if code:
            yield f"tidy exited with {code}:\n{printed}"
        alt_texts = AltTexts(self.repository, self.renderer.alt_pages)
        yield from alt_texts.write()
        pages = self.build("at-the-end")
        yield from alt_texts.problems(pages)
        yield from self.compare("at-the-end", {name: page for name, page in pages.items() if "alt-" not in name})

    def check_first_build(self) -> Iterator[str]:
        """A site that does not show what it claims to would let any rename pass."""
        shown = set()
        for name, page in self.expected.items():
            for use in page.uses:
                if use.content:
                    shown.add(self.repository.first_paths[use.content])
                else:
                    yield f"before: {name}: {use.link} is missing"
        for path in sorted(shown ^ set(self.renderer.shown)):
            yield f"before: {path} is {'shown' if path in shown else 'on no page'}"
        if self.uses() < self.renderer.uses:
            yield f"before: {self.uses()} pictures instead of {self.renderer.uses}"

    def audit(self) -> Iterator[str]:
        """The first build has shown that every link works, and which pictures are in use."""
        found = json.loads(self.repository.image_namer("audit", "--json")[1])
        for row in found["broken"]:
            yield f"audit: {row['file']}: {row['link']} is called dead"
        for path in set(found["unused"]) & set(self.renderer.shown):
            yield f"audit: {path} is called unused"

    def sync(self) -> Iterator[str]:
        code, printed = self.repository.image_namer("sync", "--all")
        if code:
            raise Failure(f"sync exited with {code}:\n{printed}")
        places = self.repository.places()
        if lost := set(self.repository.first_paths.values()) - set(places):
            raise Failure(f"sync lost {', '.join(sorted(lost))}")
        for path in self.renderer.renamed + self.renderer.renamed_with_single_hyphens:
            if places[path] == path:
                said = (line for line in printed.splitlines() if re.match(rf"\w+ +{re.escape(path)}", line))
                yield f"sync: {next(said, f'{path} keeps its name')}"
        for path in self.renderer.renamed_with_single_hyphens:
            if "--" in places[path]:
                yield f"sync: {path} became {places[path]}, which its page cannot carry"
        if not any("--" in places[path] for path in self.renderer.renamed):
            yield "sync: no name has `--`, so what the renderer makes of it is not tried"
        self.repository.commit()
        before = self.repository.state()
        code, printed = self.repository.image_namer("sync", "--all")
        if code or self.repository.state() != before:
            yield f"a second sync failed or changed something:\n{printed}"

    def move(self, move: Move) -> Iterator[str]:
        old = self.repository.places().get(move.old, move.old)
        command = f"mv {old} {move.new}"
        if not (self.repository.folder / old).exists():
            yield f"{command}: there is no {old}"
            return
        before = self.repository.state()
        code, printed = self.repository.image_namer("mv", old, move.new)
        if move.refused and (code not in REFUSALS or self.repository.state() != before):
            yield f"{command}: has to be refused and change nothing, but exited with {code}"
        if not move.refused and (code or (self.repository.folder / old).exists()):
            yield f"{command}: did not move:\n{printed}"
        if code == 0:
            self.expected = {move.pages.get(name, name): page for name, page in self.expected.items()}
        self.repository.commit()

    def compare(self, step: str, pages: Pages) -> Iterator[str]:
        for name in sorted(self.expected.keys() | pages.keys()):
            before, after = self.expected.get(name, Page()), pages.get(name, Page())
            for number, (old, new) in enumerate(zip_longest(before.uses, after.uses), 1):
                if not (old and new and old.content == new.content):
                    yield f"{step}: {name}: picture {number} was {self.describe(old)}, and is {self.describe(new)}"
            if before.cells != after.cells:
                yield f"{step}: {name}: the table cells were {before.cells}, and are {after.cells}"
