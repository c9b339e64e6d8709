"""Docusaurus bundles the pictures that pages link or require, and copies `static` as it is."""

from packages import Packages
from renderer import Move, Renderer

RENDERER = Renderer(
    packages=Packages(
        "npm", ["@docusaurus/core@3.10.2", "@docusaurus/preset-classic@3.10.2", "react@19.3.1", "react-dom@19.3.1"]
    ),
    version="""node -p 'require("@docusaurus/core/package.json").version'""",
    build='docusaurus build --no-minify --out-dir "$OUT"',
    files={
        "package.json": "{}\n",
        "docusaurus.config.js": """
            module.exports = {
              title: "Manual",
              url: "https://site.example",
              baseUrl: "/",
              presets: [["classic", { docs: { routeBasePath: "/" }, blog: false }]],
            }
            """,
        "docs/index.md": "---\nimage: /img/IMG_1001.png\n---\n# Office\n\n![Harbour entrance gate](/img/IMG_1001.png)\n",
        "docs/guide/billing.mdx": """
            import chart from "./img/IMG_1004.png"

            # Billing

            ![Overdue invoice list](./img/IMG_1002.png)

            ![Refund request form](@site/static/img/IMG_1003.png)

            <img src={chart} alt="Monthly revenue chart" />

            <img src={require("./image-1.png").default} alt="Payment method picker" />
            """,
    },
    renamed=[
        "static/img/IMG_1001.png",
        "docs/guide/img/IMG_1002.png",
        "static/img/IMG_1003.png",
        "docs/guide/img/IMG_1004.png",
        "docs/guide/image-1.png",
    ],
    uses=6,
    alt_pages={"docs/alt-text.mdx": ""},
    moves=[
        Move("static/img", "static/shots"),
        Move("docs/guide/billing.mdx", "docs/", pages={"guide/billing/index.html": "billing/index.html"}),
    ],
    slow=True,
    by_default=False,
)
