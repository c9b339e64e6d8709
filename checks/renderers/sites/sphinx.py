"""Sphinx finds translated figures by their names, and reads the links of an included file from the includer."""

from packages import Packages
from renderer import Move, Renderer

RENDERER = Renderer(
    packages=Packages("pypi", ["sphinx==9.0.4", "docutils==0.22.4", "myst-parser==5.2.1"]),
    version="sphinx-build --version",
    build="""
        for project in docs handbook; do for language in en fr; do
            sphinx-build --quiet --define language=$language $project "$OUT/$project/$language"
        done; done
        """,
    files={
        "README.rst": "Overview\n========\n\n.. image:: img/IMG_1001.png\n   :alt: Deployment pipeline stages\n",
        "docs/conf.py": 'extensions = ["myst_parser"]\n',
        "docs/index.rst": ".. include:: ../README.rst\n\n.. toctree::\n   :glob:\n\n   */*\n",
        "docs/guide/billing.rst": """
            Billing
            =======

            .. figure:: ../img/IMG_1002.png
               :alt: Overdue invoice list

            .. image:: /img/IMG_1003.png
               :alt: Refund request form

            +--------------------------------+---------+
            | Screen                         | Meaning |
            +================================+=========+
            | .. image:: ../img/IMG_1004.png | Income  |
            |    :alt: Monthly revenue chart | so far  |
            +--------------------------------+---------+
            | One cell that spans both columns         |
            +------------------------------------------+

            ============================== =======
            Screen                         Meaning
            ============================== =======
            .. image:: ../img/IMG_1005.png Cards
               :alt: Payment method picker on file
            ============================== =======
            """,
        "docs/guide/account.md": """
            # Account

            ![Password reset form](../img/image-1.png)

            ```{figure} ../img/image-2.png
            :alt: Profile photo cropper
            ```
            """,
        "handbook/conf.py": 'figure_language_filename = "{path}{language}/{basename}{ext}"\n',
        "handbook/index.rst": "Shipping\n========\n\n.. image:: img/IMG_1006.png\n   :alt: Parcel tracking map\n",
    },
    renamed=[
        "docs/img/IMG_1002.png",
        "docs/img/IMG_1002.fr.png",
        "docs/img/IMG_1003.png",
        "docs/img/IMG_1004.png",
        "docs/img/IMG_1005.png",
        "docs/img/image-1.png",
        "docs/img/image-2.png",
        "handbook/img/IMG_1006.png",
        "handbook/img/fr/IMG_1006.png",
    ],
    may_be_held=["docs/img/IMG_1001.png"],
    hidden=["img/IMG_1001.png"],
    uses=16,
    alt_pages={"docs/guide/alt-text.rst": "Alt\n===\n\n", "docs/guide/alt-myst.md": "# Alt\n\n"},
    moves=[
        Move("docs/img/IMG_1003.png", "docs/guide/shots/"),
        Move("docs/img/IMG_1002.png", "unpaid-invoices"),
        Move("docs/img/IMG_1004.png", "docs/img/charts/"),
        # Sphinx copies a picture from wherever it is.
        Move("docs/img/image-1.png", "assets/"),
    ],
    slow=True,
)
