"""Has `apply` write awkward alt text into a site, which its renderer then has to read back as the same plain text."""

import json
import random
from collections.abc import Iterator
from pathlib import PurePosixPath

from output import Pages
from pictures import png
from repository import Repository

MARKDOWN = [
    "![](§)",
    "This_ *is ~the ![](§) picture~ they* _wanted",
    "| a | b |\n|---|---|\n| ![](§) | c |",
    'Text <img src="§" /> text',
]
# The markup that shows a picture without alt text, by the page's extension. The sign stands for the picture's path.
FORMS = {
    ".md": MARKDOWN,
    ".mdx": MARKDOWN,
    ".qmd": [*MARKDOWN, "![](§){width=50%}"],
    ".html": ['<p><img src="§"></p>'],
    ".rst": [".. image:: §", ".. figure:: §\n   :width: 50px\n\n   Caption"],
    ".adoc": ["image::§[]", "image::§[width=50]", "A #b +c image:§[,50] d", "|===\n| image:§[] | c\n|==="],
}
MYST = ["```{image} §\n```", "```{figure} §\n:width: 50px\n\nCaption\n```"]
PIECES = [
    *"!\"#$%&'()*+,-./:;<=>?@[\\]^_`{|}~",
    *["{{", "}}", "{%", "%}", "](", "<b>", "-->", "--", "...", "&amp;", "(C)", "C++", ":smile:", "a@b.example", "é节"],
    *[" ", " ", " ", " ", "\n", "fox", "den", "42"],
]
PICTURES = 40


class AltTexts:
    """New pages, each with pictures of its own beside it."""

    def __init__(self, repository: Repository, pages: dict[str, str]) -> None:
        self.repository = repository
        self.written: dict[str, str] = {}
        self.pictures: list[str] = []
        for page, start in pages.items():
            path = PurePosixPath(page)
            forms = FORMS[path.suffix] + (MYST if "myst" in path.stem else [])
            names = [f"{path.stem}-{number}.png" for number in range(PICTURES)]
            blocks = [forms[number % len(forms)].replace("§", f"./{name}") for number, name in enumerate(names)]
            repository.write(page, (start + "\n\n".join(blocks) + "\n").encode())
            self.pictures += [str(path.with_name(name)) for name in names]
        for picture in self.pictures:
            repository.write(picture, png(picture))

    def write(self) -> Iterator[str]:
        chance = random.Random(7)

        def words() -> str:
            return "".join(chance.choices(PIECES, k=chance.randrange(8)))

        rows = self.repository.folder.parent / "rows.json"
        rows.write_text(
            json.dumps({"images": [{"path": one, "alt": f"{words()}fox{words()}"} for one in self.pictures]})
        )
        self.repository.git("add", ".")
        code, printed = self.repository.image_namer("apply", str(rows), "--json")
        if code or not printed.startswith("{"):
            yield f"alt text: apply exited with {code}:\n{printed}"
        else:
            self.written = {row["path"]: row["alt"] for row in json.loads(printed)["images"]}

    def problems(self, pages: Pages) -> Iterator[str]:
        read = {content: alt for page in pages.values() for content, alt in page.alt_texts}
        found = [(path, alt, read[png(path)]) for path, alt in self.written.items() if png(path) in read]
        for path, written, alt in found:
            if alt != written:
                yield f"alt text: {path} was given {written!r}, and has {alt!r}"
        # Not every renderer publishes a picture that only raw HTML shows.
        if len(found) < 0.75 * len(self.pictures):
            yield f"alt text: only {len(found)} of {len(self.pictures)} pictures are shown"
