"""VitePress bundles the pictures that pages link, and copies `public` as it is."""

from packages import Packages
from renderer import Move, Renderer

RENDERER = Renderer(
    packages=Packages("npm", ["vitepress@1.6.4"]),
    version="""node -p 'require("vitepress/package.json").version'""",
    build='vitepress build docs --outDir "$OUT"',
    files={
        "docs/.vitepress/config.mjs": 'export default { themeConfig: { logo: "/IMG_1001.png" } }\n',
        "docs/index.md": "# Office\n\n![Harbour entrance gate](/IMG_1001.png)\n",
        "docs/guide/billing.md": """
            <script setup>
            import chart from "./img/IMG_1004.png"
            </script>

            # Billing

            ![Overdue invoice list](./img/IMG_1002.png)

            ::: tip
            ![Refund request form](/shots/IMG_1003.png)
            :::

            <img :src="chart" alt="Monthly revenue chart">

            <img src="./image-1.png" alt="Payment method picker">
            """,
    },
    renamed=[
        "docs/public/IMG_1001.png",
        "docs/guide/img/IMG_1002.png",
        "docs/public/shots/IMG_1003.png",
        "docs/guide/img/IMG_1004.png",
        "docs/guide/image-1.png",
    ],
    uses=7,
    alt_pages={"docs/alt-text.md": ""},
    moves=[
        # Raw HTML that goes from `../` to a folder below needs a `./`.
        Move("docs/guide/image-1.png", "docs/"),
        Move("docs/guide/image-1.png", "docs/guide/art/"),
        Move("docs/public/shots/IMG_1003.png", "docs/public/billing/"),
        Move("docs/guide/img", "docs/assets"),
        # An import that loses its `./` would name a package.
        Move("docs/guide/billing.md", "docs/", pages={"guide/billing.html": "billing.html"}),
    ],
    slow=True,
)
