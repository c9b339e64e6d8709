"""Hugo looks for a picture among a bundle's resources, by its name, its language or a pattern."""

from packages import Packages
from renderer import Move, Renderer

RENDERER = Renderer(
    packages=Packages("conda", ["hugo=0.162.1"]),
    version="hugo version",
    build='hugo --destination "$OUT"',
    files={
        "hugo.toml": """
            baseURL = "https://site.example/"
            disableKinds = ["taxonomy", "term", "rss", "sitemap"]
            [languages.en]
            weight = 1
            [languages.de]
            weight = 2
            """,
        "layouts/all.html": '<head>{{ partial "opengraph.html" . }}</head>{{ .Content }}\n',
        "content/posts/billing/index.md": """
            ---
            title: Billing
            ---

            # Billing

            ![Overdue invoice list](IMG_1001.png)

            {{< figure src="image-1.png" alt="Refund request form" >}}

            ![Monthly revenue chart](/img/IMG_1002.png)
            """,
        "content/posts/_index.md": "---\ntitle: Posts\n---\n![Editorial calendar view](image-1.png)\n",
        # The built-in template takes og:image from a resource that matches *feature*, and only then from *cover*.
        "content/posts/release/index.md": "---\ntitle: Release\n---\n![Feature flag list](IMG_1003.png)\n",
        "content/posts/account/index.md": "---\ntitle: Account\n---\n# Account\n![Password reset form](IMG_1004.png)\n",
        "content/posts/account/index.de.md": "---\ntitle: Konto\n---\n![Neues Passwort](IMG_1004.png)\n",
        "content/posts/shipping/index.de.md": "---\ntitle: Versand\n---\n![Karte der Pakete](IMG_1005.png)\n",
        "content/about.md": """
            ---
            title: About
            images: [img/IMG_1006.png]
            ---
            {{< figure src="/img/IMG_1006.png" link="/img/IMG_1006.png" alt="Harbour office" >}}
            """,
    },
    renamed=[
        "content/posts/billing/IMG_1001.png",
        "content/posts/billing/image-1.png",
        "content/posts/image-1.png",
        "content/posts/account/IMG_1004.png",
        "content/posts/account/IMG_1004.de.png",
        "static/img/IMG_1002.png",
        "static/img/IMG_1006.png",
    ],
    may_be_held=[
        "content/posts/release/cover.png",
        "content/posts/release/IMG_1003.png",
        "content/posts/shipping/IMG_1005.de.png",
    ],
    uses=12,
    alt_pages={"content/posts/alt-text/index.md": "---\ntitle: Alt\n---\n"},
    moves=[
        Move("static/img/IMG_1002.png", "static/charts/"),
        Move("content/posts/billing/IMG_1001.png", "content/posts/billing/shots/"),
        Move(
            "content/posts/billing",
            "content/posts/invoices",
            pages={"posts/billing/index.html": "posts/invoices/index.html"},
        ),
        Move("content/posts/account/IMG_1004.png", "new-password"),
        Move("content/posts/image-1.png", "pictures/", refused=True),
        Move("static/img/IMG_1002.png", "pictures/", refused=True),
    ],
)
