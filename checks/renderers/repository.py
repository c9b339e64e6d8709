"""A renderer's site in a scratch Git repository."""

import os
import textwrap
from pathlib import Path

from pictures import png
from renderer import Renderer
from shell import attempt, run


class Repository:
    def __init__(self, folder: Path, renderer: Renderer, binary: Path) -> None:
        self.folder = folder
        self.binary = binary
        # With so few variables, neither the user's Git configuration nor their choice of a model gets in.
        self.environment = {"PATH": os.environ["PATH"], "HOME": str(folder.parent), "GIT_CONFIG_NOSYSTEM": "1"}
        self.first_paths = {png(path): path for path in renderer.shown + renderer.hidden}
        self.write(".image-namer.toml", b"ocr = false\n")
        for path, text in renderer.files.items():
            self.write(path, textwrap.dedent(text).lstrip("\n").encode())
        for content, path in self.first_paths.items():
            self.write(path, content)
        self.git("init", "--initial-branch", "main")
        self.git("add", ".")
        self.commit()

    def write(self, path: str, content: bytes) -> None:
        (self.folder / path).parent.mkdir(parents=True, exist_ok=True)
        (self.folder / path).write_bytes(content)

    def git(self, *arguments: str) -> str:
        author = ["-c", "user.name=Check", "-c", "user.email=check@site.example"]
        return run("git", *author, *arguments, folder=self.folder, environment=self.environment)

    def commit(self) -> None:
        self.git("commit", "--allow-empty", "--message", "Change the site")

    def image_namer(self, *arguments: str) -> tuple[int, str]:
        command = [*arguments, "--provider", "builtin"]
        return attempt(self.binary, *command, folder=self.folder, environment=self.environment)

    def files(self) -> dict[str, bytes]:
        paths = (file.relative_to(self.folder) for file in self.folder.rglob("*") if file.is_file())
        own = (path for path in paths if path.parts[0] not in (".git", ".image_namer"))
        return {path.as_posix(): (self.folder / path).read_bytes() for path in own}

    def state(self) -> tuple[dict[str, bytes], str]:
        """The work tree and the index, without image-namer's own records."""
        return self.files(), self.git("ls-files", "--stage", "--", ":!.image_namer")

    def places(self) -> dict[str, str]:
        """Where each picture is now, by its first path."""
        return {self.first_paths[data]: path for path, data in self.files().items() if data in self.first_paths}
