#!/usr/bin/env python3
"""Rewrites the COMMANDS section of the man page from the command's own help.

Usage: tools/manual.py build/rapidcmf man/rapidcmf.1

The page is kept as a file because a cross build cannot run the command. A test holds it current.
"""

import re
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

GENERATED = re.compile(r'(?ms)(^\.\\" tools/manual\.py writes from.*?\n).*?(?=^\.\\" tools/manual)')
OPTION = re.compile(r"(?m)^  (?:(-\w), | {4})(--[\w-]+)(?: (\S+))?((?:.*)(?:\n {8,}.*)*)")


def ask(command: str, *topic: str) -> str:
    return subprocess.run([command, "help", *topic], check=True, capture_output=True, text=True).stdout


def escape(text: str) -> str:
    text = text.replace("\\", r"\e").replace("-", r"\-").replace("'", r"\(aq")
    return r"\&" + text if text.startswith(".") else text


def sentences(text: str) -> Iterator[str]:
    """roff wants each sentence to start a line, and short lines."""
    for sentence in re.split(r"(?<=[.?]) (?=[A-Z])", " ".join(text.split())):
        yield from map(escape, re.findall(r"\S.{0,58}(?= |$)|\S+", sentence))


def options(text: str) -> Iterator[str]:
    for letter, name, value, explanation in OPTION.findall(text):
        if name != "--help":
            names = ", ".join(rf"\fB{escape(word)}\fR" for word in (letter, name) if word)
            yield ".TP"
            yield names + (rf" \fI{escape(value)}\fR" if value else "")
            yield from sentences(explanation)


def examples(text: str) -> Iterator[str]:
    for example in filter(None, text.strip("\n").split("\n\n")):
        start = example.rindex("\n  rapidcmf ")
        yield ".PP"
        yield from sentences(example[:start].rstrip(".") + ":")
        yield from (".RS 2", ".nf")
        lines = example[start + 1 :].splitlines()
        yield from (rf"\fB{escape(line[2:])}\fR" for line in lines)
        yield from (".fi", ".RE")


def section(name: str, help_text: str) -> Iterator[str]:
    head, _, rest = help_text.partition("\nOptions:\n")
    option_text, _, example_text = rest.partition("\nExamples:\n")
    usage, *paragraphs = head.split("\n\n")
    yield f".SS {name}"
    yield rf"\fB{escape(' '.join(usage.split()[1:]))}\fR"
    for paragraph in paragraphs:
        yield ".PP"
        yield from sentences(paragraph)
    yield from options(option_text)
    yield from examples(example_text)


def main(command: str, page: Path) -> None:
    listing = ask(command).split("Commands:\n")[1].split("\n\n")[0]
    names = [line.split()[0] for line in listing.splitlines()]
    text = "".join(f"{line}\n" for name in names for line in section(name, ask(command, name)))
    page.write_text(GENERATED.sub(lambda match: match[1] + text, page.read_text()))


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(sys.argv[1], Path(sys.argv[2]))
