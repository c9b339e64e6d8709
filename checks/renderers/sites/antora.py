"""Antora finds a picture by its resource id, and publishes only those in a module's `images`."""

from packages import Packages
from renderer import Move, Renderer

RENDERER = Renderer(
    packages=Packages("npm", ["antora@3.1.15"]),
    version="antora --version",
    build='antora --to-dir "$OUT" antora-playbook.yml',
    files={
        "antora-playbook.yml": """
            content:
              sources: [{ url: ., branches: HEAD, start_path: docs }]
            ui:
              bundle: { url: ./ui }
            """,
        # Antora would download its default theme.
        "ui/layouts/default.hbs": "{{{page.contents}}}\n",
        "docs/antora.yml": "name: manual\nversion: ~\n",
        "docs/modules/ROOT/pages/guide/billing.adoc": """
            = Billing

            image::image-1.png[Overdue invoice list]

            Open image:IMG_1001.png[Refund request form] to begin.

            image::admin:IMG_1002.png[Monthly revenue chart]
            """,
        "docs/modules/admin/pages/account.adoc": "= Account\n\nimage::image-1.png[Password reset form]\n",
    },
    renamed=[
        "docs/modules/ROOT/images/image-1.png",
        "docs/modules/admin/images/image-1.png",
        "docs/modules/admin/images/IMG_1002.png",
    ],
    renamed_with_single_hyphens=["docs/modules/ROOT/images/IMG_1001.png"],
    uses=4,
    moves=[
        Move("docs/modules/ROOT/images/image-1.png", "docs/modules/ROOT/images/billing/"),
        Move("docs/modules/admin/images/IMG_1002.png", "docs/modules/admin/images/charts/"),
        Move("docs/modules/admin/images/image-1.png", "docs/modules/admin/pages/", refused=True),
    ],
)
