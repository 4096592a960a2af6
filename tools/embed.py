#!/usr/bin/env python3
"""Writes data files as the C table that src/base/embedded.h describes.

Usage: embed.py OUTPUT SOURCE_ROOT FILE...
"""

import os
import sys
from pathlib import Path

LOOKUP = """
const struct embedded_file *rcmf_embedded_at(size_t index)
{
    return index < sizeof files / sizeof files[0] ? &files[index] : NULL;
}

const struct embedded_file *rcmf_embedded_find(const char *path)
{
    for (size_t i = 0; i < sizeof files / sizeof files[0]; i++) {
        if (strcmp(files[i].path, path) == 0) {
            return &files[i];
        }
    }
    return NULL;
}
"""


def main(output: str, root: str, *paths: str) -> None:
    lines = ['#include "base/embedded.h"', "", "#include <string.h>", ""]
    rows = []
    for number, path in enumerate(paths):
        data = Path(path).read_bytes() + b"\0"
        lines.append(f"static const unsigned char data{number}[] = {{")
        lines += [",".join(map(str, data[at : at + 24])) + "," for at in range(0, len(data), 24)]
        lines.append("};")
        name = os.path.relpath(os.path.realpath(path), os.path.realpath(root))
        rows.append(f'    {{"{name}", data{number}, {len(data) - 1}}},')
    lines += ["static const struct embedded_file files[] = {", *rows, "};", LOOKUP]
    Path(output).write_text("\n".join(lines), encoding="utf-8")


if __name__ == "__main__":
    main(*sys.argv[1:])
