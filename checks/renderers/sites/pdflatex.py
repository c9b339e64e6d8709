"""LaTeX adds the extension and the folder to a picture's name itself."""

import re
from pathlib import Path

from output import Page, Pages, Use
from packages import Packages
from renderer import Move, Renderer


def read_log(root: Path) -> Pages:
    """The pictures in the order of their use. A missing one has already stopped the build."""
    links = re.findall(r"<use (.+)>", (root / "paper.log").read_text(errors="replace"))
    return {"paper.pdf": Page([Use(link, (root / link).read_bytes()) for link in links])}


RENDERER = Renderer(
    packages=Packages("debian", ["texlive-latex-base"]),
    version="pdflatex --version | grep -o '1\\.40\\.[0-9]*'",
    # The log would otherwise break long paths over two lines.
    build='cp -r . "$OUT"; cd "$OUT"; max_print_line=1000 pdflatex -halt-on-error -interaction=nonstopmode paper.tex',
    read=read_log,
    files={
        "paper.tex": r"""
            \documentclass{article}
            \usepackage{graphicx}
            \graphicspath{{figures/}{photos/}}
            \begin{document}
            \section{Billing}
            \begin{figure}
            \includegraphics[width=2cm]{IMG_1001}\caption{Overdue invoice list}
            \end{figure}

            \begin{figure}
            \includegraphics{IMG_1002.png}\caption{Refund request form}
            \end{figure}

            \input{sections/account}
            \end{document}
            """,
        "sections/account.tex": r"""
            \section{Account}
            \begin{figure}
            \includegraphics{image-1}\caption{Password reset form}
            \end{figure}

            \begin{figure}
            \includegraphics{sections/image-2}\caption{Profile photo cropper}
            \end{figure}
            """,
    },
    renamed=["figures/IMG_1001.png", "figures/IMG_1002.png", "photos/image-1.png", "sections/image-2.png"],
    uses=4,
    moves=[Move("figures/IMG_1001.png", "figures/billing/"), Move("figures/IMG_1002.png", "photos/")],
)
