"""Has real renderers build small sites before and after `sync`, `mv` and `tidy`. Pages must keep their pictures.

    python3 checks/renderers/run.py BINARY          # the renderers that are quick to install and run
    python3 checks/renderers/run.py BINARY --all    # every renderer
    python3 checks/renderers/run.py BINARY NAME...  # these, named as their files in checks/renderers/sites

It needs npm, and Debian's asciidoctor, cmark-gfm, jekyll and texlive-latex-base. The other renderers are installed in
target/renderers/NAME, where `work` keeps the repository and the builds of the last run. Without micromamba, the first
form skips those from conda-forge.
"""

import importlib
import shutil
import sys
import textwrap
import time
from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path

from renderer import Renderer
from shell import Failure
from trial import Trial

HERE = Path(__file__).resolve().parent
FOLDER = HERE.parent.parent / "target" / "renderers"


def all_renderers() -> dict[str, Renderer]:
    names = sorted(file.stem for file in (HERE / "sites").glob("[!_]*.py"))
    return {name: importlib.import_module(f"sites.{name}").RENDERER for name in names}


def check(name: str, renderer: Renderer, binary: Path) -> tuple[str, list[str]]:
    """A line about the run, and what is wrong."""
    start = time.monotonic()
    try:
        renderer.packages.install(FOLDER / name)
        install_seconds = time.monotonic() - start
        trial = Trial(renderer, FOLDER / name, binary)
        version = trial.version()
    except Failure as failure:
        return f"FAILED {name}", [str(failure)]
    problems: list[str] = []
    try:
        # What was found before a failure stays in the list.
        problems.extend(trial.problems())
    except Failure as failure:
        problems.append(str(failure))
    times = f"{install_seconds:3.0f} s to install, {trial.build_seconds:3.0f} s to build"
    return f"{'FAILED' if problems else 'ok':6} {name:12} {version:8} {trial.uses():3} pictures, {times}", problems


def main(binary: str, *names: str) -> int:
    renderers = all_renderers()
    if unknown := set(names) - {"--all", *renderers}:
        sys.exit(f"unknown: {', '.join(sorted(unknown))}; the renderers are {', '.join(renderers)}")
    chosen = [
        name
        for name, renderer in renderers.items()
        if name in names or "--all" in names or (renderer.by_default and not names)
    ]
    if not names and not shutil.which("micromamba"):
        skipped = [name for name in chosen if renderers[name].packages.registry == "conda"]
        print(f"micromamba is not installed, so these are skipped: {', '.join(skipped)}", file=sys.stderr)
        chosen = [name for name in chosen if name not in skipped]
    failed = False
    with ThreadPoolExecutor(len(chosen)) as pool:
        runs = [pool.submit(check, name, renderers[name], Path(binary).resolve()) for name in chosen]
        for finished in as_completed(runs):
            line, problems = finished.result()
            print(line, *(textwrap.indent(problem, "    ") for problem in problems), sep="\n", flush=True)
            failed |= bool(problems)
    return int(failed)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]) if len(sys.argv) > 1 and Path(sys.argv[1]).is_file() else __doc__)
