"""mdBook publishes only its source folder, and reads an included file's links from the includer."""

from packages import Packages
from renderer import Move, Renderer

RENDERER = Renderer(
    packages=Packages("conda", ["mdbook=0.5.2"]),
    version="mdbook --version",
    build='mdbook build --dest-dir "$OUT"',
    files={
        "book.toml": '[book]\ntitle = "Manual"\nsrc = "chapters"\n',
        "README.md": "# Overview\n\n![Deployment pipeline stages](img/IMG_1001.png)\n",
        "chapters/SUMMARY.md": "- [Overview](overview.md)\n- [Billing](guide/billing.md)\n",
        "chapters/overview.md": "{{#include ../README.md}}\n",
        "chapters/guide/billing.md": """
            # Billing

            ![Overdue invoice list](../img/IMG_1002.png)

            <img src="image-1.png" alt="Refund request form">

            | Screen | Meaning |
            |---|---|
            | ![Monthly revenue chart][chart] | Income |

            [chart]: ../img/IMG_1003.png
            """,
    },
    renamed=["chapters/img/IMG_1002.png", "chapters/img/IMG_1003.png", "chapters/guide/image-1.png"],
    may_be_held=["chapters/img/IMG_1001.png"],
    hidden=["img/IMG_1001.png"],
    uses=9,
    moves=[
        Move("chapters/img/IMG_1002.png", "chapters/guide/shots/"),
        Move("chapters/guide/image-1.png", "chapters/img/"),
        Move("chapters/img/IMG_1002.png", "assets/", refused=True),
    ],
)
