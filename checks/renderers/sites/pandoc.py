"""Pandoc reads metadata as Markdown, where `--` is a dash, and finds the cells of most tables by their columns."""

from packages import Packages
from renderer import Move, Renderer

RENDERER = Renderer(
    packages=Packages("conda", ["pandoc=3.12.1"]),
    version="pandoc --version",
    build="""
        pandoc book.md --output ../book.epub
        python3 -m zipfile --extract ../book.epub "$OUT/book"
        pandoc metadata.yaml notes.md --output ../notes.epub
        python3 -m zipfile --extract ../notes.epub "$OUT/notes"
        if [ -e alt-text.md ]; then pandoc alt-text.md --output "$OUT/alt-text.html"; cp alt-text-*.png "$OUT"; fi
        """,
    files={
        "book.md": """
            ---
            title: Billing
            cover-image: img/IMG_1001.png
            ---

            # Billing

            ![Harbour office entrance](img/IMG_1001.png)

            ![Overdue invoice list](img/IMG_1002.png){width=50%}

            +--------------------------------------------+---------+
            | Screen                                     | Meaning |
            +============================================+=========+
            | ![Monthly revenue chart](img/IMG_1003.png) | Income  |
            |                                            | so far  |
            +--------------------------------------------+---------+

            Screen                                    Meaning
            ----------------------------------------  -------
            ![Refund request form](img/IMG_1004.png)  Returns
            None                                      Nothing

            ----------------------------------------------------
            Screen                                      Meaning
            ------------------------------------------  --------
            ![Payment method picker](img/IMG_1005.png)  Cards
                                                        on file

            None                                        Nothing
            ----------------------------------------------------
            """,
        "metadata.yaml": "---\ntitle: Notes\ncover-image: img/IMG_1006.png\n---\n",
        "notes.md": "# Shipping\n\n![Parcel tracking map](img/IMG_1006.png)\n",
    },
    renamed=["img/IMG_1002.png", "img/IMG_1003.png", "img/IMG_1004.png", "img/IMG_1005.png"],
    renamed_with_single_hyphens=["img/IMG_1001.png", "img/IMG_1006.png"],
    uses=8,
    alt_pages={"alt-text.md": ""},
    moves=[Move("img/IMG_1003.png", "img/charts/"), Move("img", "illustrations")],
)
