"""What a file in `sites` says about its renderer."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

from output import Pages, read_html
from packages import Packages


@dataclass(frozen=True)
class Move:
    """An `mv` command. A picture is given by its first path, whatever it is called by then."""

    old: str
    new: str
    # The renderer would not publish the new place, so the command has to fail and change nothing.
    refused: bool = False
    # The built pages that get another address.
    pages: dict[str, str] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class Renderer:
    packages: Packages
    # Both are shell commands. `build` runs in a copy of the site, and fills the folder $OUT.
    version: str
    build: str
    read: Callable[[Path], Pages] = read_html
    # The site's text files, which are written without their common indentation.
    files: dict[str, str]
    # Each picture is in one of these four lists. A page shows all but the `hidden` ones, which are decoys.
    renamed: list[str]
    renamed_with_single_hyphens: list[str] = field(default_factory=list)
    may_be_held: list[str] = field(default_factory=list)
    hidden: list[str] = field(default_factory=list)
    # The first build shows a picture at least this many times.
    uses: int
    moves: list[Move]
    # New pages in which alt text is tried, each with the text that it starts with. Their paths have `alt-` in them.
    alt_pages: dict[str, str] = field(default_factory=dict)
    # A slow renderer is not run between `sync` and the moves.
    slow: bool = False
    by_default: bool = True

    @property
    def shown(self) -> list[str]:
        return self.renamed + self.renamed_with_single_hyphens + self.may_be_held
