"""PDFBox Preflight and Poppler: readers of our PDF/A that share no code with what writes it."""

import subprocess
import tempfile
from pathlib import Path
from xml.etree import ElementTree

from support.needs import need, program

_JARS = [
    Path("/usr/share/java", f"{name}.jar")
    for name in ("preflight", "pdfbox2", "fontbox2", "xmpbox", "commons-logging", "javax.activation", "jaxb-api")
]


def objections(paths):
    """What Preflight has against each file that it does not accept as PDF/A-1b."""
    need(
        all(jar.is_file() for jar in _JARS), "libpdfbox2-java, libactivation-java or libjaxb-api-java is not installed"
    )
    with tempfile.TemporaryDirectory() as scratch:
        for number, path in enumerate(paths):
            Path(scratch, f"{number}.pdf").write_bytes(path.read_bytes())
        Path(scratch, "list").write_text("".join(f"{number}.pdf\n" for number in range(len(paths))), encoding="ascii")
        command = [
            "-cp",
            ":".join(map(str, _JARS)),
            "org.apache.pdfbox.preflight.Validator_A1b",
            "xml",
            "group",
            "list",
        ]
        subprocess.run([program("java"), *command], cwd=scratch, check=True, capture_output=True)
        (report,) = Path(scratch).glob("*.xml")
        results = list(ElementTree.parse(report).iter("preflight"))
    assert len(results) == len(paths)
    return {
        path: [detail.text for detail in result.iter("details")]
        for path, result in zip(paths, results, strict=True)
        if result.findtext("isValid") != "true"
    }


def text_in(path):
    """Without white space."""
    printed = subprocess.run([program("pdftotext"), "-raw", path, "-"], check=True, capture_output=True).stdout
    return "".join(printed.decode("utf-8").split())
