"""Asciidoctor turns `--` between letters into a dash before it reads the macros in a line of text."""

from packages import Packages
from renderer import Move, Renderer

RENDERER = Renderer(
    packages=Packages("debian", ["asciidoctor"]),
    version="asciidoctor --version",
    build='cp -r . "$OUT"; asciidoctor "$OUT"/*.adoc',
    files={
        "billing.adoc": """
            = Billing
            :imagesdir: images
            :chart: IMG_1004.png

            image::IMG_1001.png[Overdue invoice list]

            Open image:IMG_1002.png[Refund request form] to begin.

            See the link:images/IMG_1003.png[Payment method picker].

            image::IMG_1003.png[Payment method picker]

            It looks like image:{chart}[Monthly revenue chart] at first.

            image::IMG_1004.png[Monthly revenue chart]

            image::IMG_1005.png[Tax rate table,link=images/IMG_1005.png]

            include::chapters/account.adoc[]
            """,
        "chapters/account.adoc": """
            == Account

            image::image-1.png[Password reset form]

            :imagesdir: photos

            image::image-2.png[Profile photo cropper]
            """,
    },
    renamed=["images/IMG_1001.png", "images/IMG_1005.png", "images/image-1.png", "photos/image-2.png"],
    renamed_with_single_hyphens=["images/IMG_1002.png", "images/IMG_1003.png", "images/IMG_1004.png"],
    uses=10,
    alt_pages={"alt-text.adoc": ""},
    moves=[
        Move("images/IMG_1001.png", "images/billing/"),
        Move("images/image-1.png", "images/account/"),
        Move("images/IMG_1002.png", "images/billing/"),
    ],
)
