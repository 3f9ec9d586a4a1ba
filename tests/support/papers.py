"""Reads the printed papers with Poppler."""

import subprocess

from support.needs import program


def poppler(name, *words):
    return subprocess.run([program(name), *words], check=True, capture_output=True, encoding="utf-8").stdout


def text_of(out, name):
    """Without white space, where lines may break."""
    return "".join(poppler("pdftotext", "-raw", out / "handover" / name, "-").split())
