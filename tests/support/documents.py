"""Documents made for tests, and what a sandbox is given to do in them. A child can import only a module's functions."""

import io
import os
import shutil
import subprocess
import sys
import time
import zipfile
from pathlib import Path

from neopack_core.checks.review import review
from neopack_core.progress import Progress
from neopack_core.settings import load_settings
from neopack_core.sources.inventory import take_inventory
from neopack_core.transfer.preserve import add_copies


def preserved(office, *, convert=True):
    settings = load_settings(office.settings)
    inventory = take_inventory([office.register], settings.register, Progress())
    return add_copies(review(inventory, inventory.items, settings, Progress()), Progress(), convert=convert)


def components(reviewed):
    return {c.name: c for folder in reviewed.folders for record in folder.records for c in record.components}


def drawn_pdf(draw):
    from reportlab.pdfgen.canvas import Canvas

    canvas = Canvas(stream := io.BytesIO())
    draw(canvas)
    canvas.save()
    return stream.getvalue()


def korean_pdf_without_its_font(text):
    from reportlab.pdfbase import cidfonts, pdfmetrics

    pdfmetrics.registerFont(cidfonts.UnicodeCIDFont("HYSMyeongJo-Medium"))
    return drawn_pdf(lambda canvas: (canvas.setFont("HYSMyeongJo-Medium", 30), canvas.drawString(70, 700, text)))


def saved(picture, kind, **options):
    picture.save(stream := io.BytesIO(), kind, **options)
    return stream.getvalue()


def odt(text):
    spaces = " ".join(
        f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in ("office", "text", "manifest")
    )
    kind = "application/vnd.oasis.opendocument.text"
    entries = "".join(
        f'<manifest:file-entry manifest:full-path="{path}" manifest:media-type="{media}"/>'
        for path, media in (("/", kind), ("content.xml", "text/xml"))
    )
    body = f"<office:body><office:text><text:p>{text}</text:p></office:text></office:body>"
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", kind)
        archive.writestr("content.xml", f"<office:document-content {spaces}>{body}</office:document-content>")
        archive.writestr("META-INF/manifest.xml", f"<manifest:manifest {spaces}>{entries}</manifest:manifest>")
    return stream.getvalue()


def hwpx_with(original, old, new):
    with zipfile.ZipFile(original) as source, zipfile.ZipFile(stream := io.BytesIO(), "w") as target:
        for name in source.namelist():
            content = source.read(name)
            target.writestr(name, content.replace(old.encode(), new.encode()) if "section" in name else content)
    return stream.getvalue()


def take_the_fonts_away():
    shutil.rmtree("ttfs", ignore_errors=True)
    Path("ttfs").mkdir()


def hang_with_a_child(note):
    note.write_text(str(subprocess.Popen([sys.executable, "-c", "import time; time.sleep(60)"]).pid), encoding="ascii")
    time.sleep(60)


def eat_memory():
    eaten = b"x" * 300_000_000
    time.sleep(60)
    return len(eaten)


def crash():
    os._exit(3)


def name_copies_in_the_register(office):
    """So that the copies are packed as the clerk's own, for records that have one file each."""
    for row, component in zip(office.rows, components(preserved(office)).values(), strict=True):
        if component.copy:
            row["본문보존본"] = office.file(f"copies/{component.name}.pdf", component.copy.path.read_bytes())
    office.save()
    return office
