"""Jekyll publishes every folder that does not start with `_`, here below a base path."""

from packages import Packages
from renderer import Move, Renderer

RENDERER = Renderer(
    packages=Packages("debian", ["jekyll"]),
    version="jekyll --version",
    build='jekyll build --destination "$OUT/blog"',
    files={
        "_config.yml": "url: https://site.example\nbaseurl: /blog\n",
        # The Chirpy theme puts `media_subpath` before a post's links in the same way.
        "_layouts/post.html": """
            {% capture start %}src="{{ site.baseurl }}{{ page.media_subpath }}/{% endcapture %}
            {{ content | replace: 'src="', start }}
            """,
        # No link names the dark variant, so it is found only if it keeps the name of the light one.
        "_layouts/page.html": """
            <meta property="og:image" content="{{ page.image | absolute_url }}">
            <img class="dark" src="{{ page.image | replace: '.png', '-dark.png' | relative_url }}">
            {{ content }}
            """,
        "_posts/2026-01-14-billing.md": """
            ---
            layout: post
            title: Billing
            media_subpath: /assets/billing
            ---

            # Billing

            ![Overdue invoice list](image-1.png)
            """,
        "_posts/2026-01-15-account.md": """
            ---
            layout: post
            title: Account
            media_subpath: /assets/account
            ---

            # Account

            ![Password reset form](image-1.png)
            """,
        "reports.md": """
            ---
            layout: page
            title: Reports
            image: /assets/img/IMG_1001.png
            ---

            # Reports

            ![Monthly revenue chart]({{ site.baseurl }}/assets/img/IMG_1001.png)

            ![Refund request form]({{ "/assets/img/IMG_1002.png" | relative_url }}){: width="300" }

            [Payment method picker]({% link assets/img/IMG_1003.png %})
            """,
        "tour/index.html": """
            <base href="../assets/tour/">
            <h1>Shipping</h1>
            <img src="IMG_1004.png" alt="Parcel tracking map">
            """,
        "tour/office.html": '<h1>Office</h1>\n<img src="IMG_1004.png" alt="Harbour entrance gate">\n',
    },
    renamed=[
        "assets/billing/image-1.png",
        "assets/account/image-1.png",
        "assets/img/IMG_1001.png",
        "assets/img/IMG_1001-dark.png",
        "assets/img/IMG_1002.png",
        "assets/img/IMG_1003.png",
        "assets/tour/IMG_1004.png",
        "tour/IMG_1004.png",
    ],
    uses=9,
    alt_pages={"alt-text.md": "---\ntitle: Alt\n---\n", "alt-html.html": "---\ntitle: Alt\n---\n"},
    moves=[
        Move("assets/img/IMG_1001.png", "assets/charts/"),
        Move("assets/img/IMG_1002.png", "pictures/"),
        Move("assets/img/IMG_1002.png", "_pictures/", refused=True),
    ],
)
