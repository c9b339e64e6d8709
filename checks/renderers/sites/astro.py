"""Astro imports the pictures below `src`, and copies `public` as it is."""

from packages import Packages
from renderer import Move, Renderer

RENDERER = Renderer(
    packages=Packages("npm", ["astro@5.18.2"]),
    version="astro --version",
    build='astro build; cp -r dist/. "$OUT"',
    files={
        "package.json": '{ "type": "module" }\n',
        # The usual image service would encode the pictures anew, and they could not be recognised.
        "astro.config.mjs": """
            import { passthroughImageService } from "astro/config"
            export default { image: { service: passthroughImageService() } }
            """,
        "src/pages/index.astro": """
            ---
            import { Image } from "astro:assets"
            import gate from "../assets/IMG_1001.png"
            ---
            <h1>Office</h1>
            <Image src={gate} alt="Harbour entrance gate" />
            <img src="/shots/IMG_1002.png" alt="Visitor parking map" />
            """,
        "src/pages/guide/billing.md": """
            # Billing

            ![Overdue invoice list](../../assets/IMG_1003.png)

            ![Refund request form](/shots/IMG_1004.png)

            ![Harbour entrance gate](../../assets/IMG_1001.png)

            ![Visitor parking map](/shots/IMG_1002.png)
            """,
    },
    renamed=[
        "src/assets/IMG_1001.png",
        "public/shots/IMG_1002.png",
        "src/assets/IMG_1003.png",
        "public/shots/IMG_1004.png",
    ],
    uses=6,
    moves=[
        Move("public/shots/IMG_1004.png", "public/billing/"),
        Move("src/assets", "src/images"),
        Move("public/shots/IMG_1002.png", "pictures/", refused=True),
    ],
    slow=True,
)
