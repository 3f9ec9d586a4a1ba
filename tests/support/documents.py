"""Documents made for tests, and what a sandbox is given to do in them. A child can import only a module's functions."""

import io
import os
import subprocess
import sys
import time
import zipfile

from neopack_core.formats.documents.convert import make_copy
from neopack_core.model.settings import load_settings
from neopack_core.plumbing.progress import Progress
from neopack_core.steps.checks.review import review
from neopack_core.steps.copies.preserving import add_copies
from neopack_core.steps.sources.inventory import take_inventory


def preserved(office, *, convert=True, **options):
    settings = load_settings(office.settings)
    inventory = take_inventory([office.register], settings.register, Progress())
    reviewed = review(inventory, inventory.items, settings, Progress())
    return add_copies(reviewed, Progress(), convert=convert, converter=settings.converter, **options)


def components(reviewed):
    return {c.name: c for folder in reviewed.folders for record in folder.records for c in record.components}


def drawn_pdf(draw, **options):
    from reportlab.pdfgen.canvas import Canvas

    canvas = Canvas(stream := io.BytesIO(), **options)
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


def odt(text="", *, body="", styles="", master="", parts=None):
    """One paragraph of ``text``, or else that ``body``. ``master`` is what its page style holds."""
    names = {"fo": "xsl-fo-compatible", "svg": "svg-compatible", "draw": "drawing"}
    names |= {name: name for name in ("office", "text", "table", "style", "manifest")}
    spaces = " ".join(f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{full}:1.0"' for n, full in names.items())
    spaces += ' xmlns:xlink="http://www.w3.org/1999/xlink"'
    kind = "application/vnd.oasis.opendocument.text"
    entries = "".join(
        f'<manifest:file-entry manifest:full-path="{path}" manifest:media-type="{media}"/>'
        for path, media in (("/", kind), ("content.xml", "text/xml"))
    )
    body = f"<office:body><office:text>{body or f'<text:p>{text}</text:p>'}</office:text></office:body>"
    content = f"<office:automatic-styles>{styles}</office:automatic-styles>{body}"
    master = f'<office:master-styles><style:master-page style:name="Standard">{master}</style:master-page></office:master-styles>'
    return zipped(
        {
            "mimetype": kind,
            "content.xml": f"<office:document-content {spaces}>{content}</office:document-content>",
            "styles.xml": f"<office:document-styles {spaces}>{master}</office:document-styles>",
            "META-INF/manifest.xml": f"<manifest:manifest {spaces}>{entries}</manifest:manifest>",
            **(parts or {}),
        }
    )


def zipped(parts):
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return stream.getvalue()


def copy_of(route, content, folder, name="document"):
    """Converts in this process, whose working directory must be a scratch folder. Returns the copy and its defects."""
    (source := folder / name).write_bytes(content)
    _, defects = make_copy(route, source, target := folder / f"{name} copy.pdf")
    return target, {defect.kind.value: defect.pages for defect in defects}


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
