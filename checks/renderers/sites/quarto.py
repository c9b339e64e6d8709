"""Quarto passes pages and their metadata through Pandoc, and copies the pictures that they link."""

from packages import Packages
from renderer import Move, Renderer

RENDERER = Renderer(
    packages=Packages("conda", ["quarto=1.9.38"]),
    # The package's activation scripts tell Quarto where its parts are.
    version='micromamba run --prefix "$PREFIX" quarto --version',
    build="""
        micromamba run --prefix "$PREFIX" quarto render site --output-dir "$OUT/site"
        micromamba run --prefix "$PREFIX" quarto render book.qmd
        python3 -m zipfile --extract book.epub "$OUT/book"
        """,
    files={
        "site/_quarto.yml": """
            project: { type: website }
            website: { site-url: "https://site.example/site", open-graph: true, search: false }
            format: { html: { theme: none } }
            """,
        "site/guide/billing.qmd": """
            ---
            title: Billing
            image: img/IMG_1001.png
            ---

            # Billing

            ![Overdue invoice list](img/IMG_1001.png){#fig-invoices}

            ::: {.callout-note}
            ![Refund request form](img/IMG_1002.png)
            :::

            ![Monthly revenue chart](/shots/IMG_1003.png)
            """,
        "book.qmd": """
            ---
            title: Manual
            format: epub
            cover-image: IMG_1004.png
            ---

            # Shipping

            ![Parcel tracking map](IMG_1004.png)
            """,
    },
    renamed=["site/guide/img/IMG_1001.png", "site/guide/img/IMG_1002.png", "site/shots/IMG_1003.png"],
    renamed_with_single_hyphens=["IMG_1004.png"],
    uses=6,
    alt_pages={"site/alt-text.qmd": ""},
    moves=[Move("site/guide/img", "site/images"), Move("site/shots/IMG_1003.png", "site/charts/")],
    slow=True,
)
