#!/usr/bin/env python3
"""Prints docs/rules.md from the command's rule table. A test holds the page current.

Usage: tools/rules_page.py build/rapidcmf > docs/rules.md
"""

import json
import subprocess
import sys

HEAD = """# Rules

Every finding ends with its rule's ID, and `rapidcmf rules ID` explains it. An error makes a file
invalid, or holds a specimen. A [site file](site-file.md) can turn a warning or note off, or raise it to
an error. The source "rapidcmf" marks a rule of our own.

| Rule | Severity | Source | Meaning |
|---|---|---|---|"""


def cell(text: str) -> str:
    return "".join("\\" + letter if letter in "|<*" else letter for letter in text)


def main(command: str) -> None:
    listing = subprocess.run([command, "rules", "--format", "json"], check=True, capture_output=True)
    print(HEAD)
    for rule in json.loads(listing.stdout)["rules"]:
        cells = [f"`{rule['id']}`", rule["severity"], rule["source"], rule["explanation"]]
        print("| " + " | ".join(map(cell, cells)) + " |")


if __name__ == "__main__":
    main(*sys.argv[1:])
