"""Runs other programs."""

import subprocess
from collections.abc import Mapping
from pathlib import Path

TIMEOUT_SECONDS = 900


class Failure(Exception):
    """The check of one renderer cannot go on."""


def attempt(*command: str | Path, folder: Path, environment: Mapping[str, str] | None = None) -> tuple[int, str]:
    """The command's exit code, and all that it printed."""
    try:
        done = subprocess.run(
            command,
            cwd=folder,
            env=environment,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            errors="replace",
            timeout=TIMEOUT_SECONDS,
            check=False,
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        raise Failure(str(error)) from error
    return done.returncode, done.stdout.strip()


def ending(printed: str) -> str:
    return "\n".join(printed.splitlines()[-20:])


def run(*command: str | Path, folder: Path, environment: Mapping[str, str] | None = None) -> str:
    """What the command printed. It has to succeed."""
    code, printed = attempt(*command, folder=folder, environment=environment)
    if code:
        raise Failure(f"`{' '.join(map(str, command))}` exited with {code}:\n{ending(printed)}")
    return printed
