"""HonKit, the open fork of GitBook, reads a path that starts with `/` from the book's root."""

from packages import Packages
from renderer import Move, Renderer

RENDERER = Renderer(
    packages=Packages("npm", ["honkit@6.2.2"]),
    version="honkit --version",
    build='honkit build . "$OUT"',
    files={
        "book.json": '{ "root": "docs" }\n',
        "docs/SUMMARY.md": "# Summary\n\n* [Office](README.md)\n* [Billing](guide/billing.md)\n",
        "docs/README.md": "# Office\n\n![Harbour entrance gate](.gitbook/assets/image%20%281%29.png)\n",
        "docs/guide/billing.md": """
            # Billing

            ![Overdue invoice list](../img/IMG_1001.png)

            ![Refund request form](/img/IMG_1002.png)

            <figure><img src="../.gitbook/assets/image (2).png" alt="Monthly revenue chart"></figure>
            """,
    },
    renamed=[
        "docs/.gitbook/assets/image (1).png",
        "docs/.gitbook/assets/image (2).png",
        "docs/img/IMG_1001.png",
        "docs/img/IMG_1002.png",
    ],
    uses=4,
    moves=[Move("docs/img/IMG_1001.png", "docs/guide/shots/"), Move("docs/img/IMG_1002.png", "refunds")],
)
