"""A small made-up document of each kind that neopack converts."""

import io
import random
import zipfile
from collections.abc import Mapping

from PIL import Image

from neopack_core.jobs.practice import documents
from neopack_core.plumbing import clock

_HANCOM = "http://www.hancom.co.kr/hwpml/2011"
_OOXML = "http://schemas.openxmlformats.org"
_ODF = "urn:oasis:names:tc:opendocument:xmlns"
_ODT = "application/vnd.oasis.opendocument.text"


def samples(mark: int) -> dict[str, bytes]:
    """By extension. Each holds ``mark``, so that no copy of an earlier test is found in the cache."""
    text = f"보존포맷으로 바뀌는지 확인합니다 記錄 {mark}"
    return {
        "hwpx": _hwpx(text),
        "docx": _docx(text),
        "xlsx": documents.budget(str(mark), random.Random(mark)),
        "odt": _odt(text),
        "rtf": ("{\\rtf1\\ansi " + "".join(f"\\u{ord(c) - 65536 * (ord(c) > 32767)}?" for c in text) + "}").encode(),
        "pdf": documents.letter("누리시청", "총무과-1", text, clock.now(), [text], ""),
        "txt": text.encode("cp949"),
        "png": _picture("PNG", mark),
        "jpg": _picture("JPEG", mark),
        "tif": _picture("TIFF", mark),
    }


def _picture(kind: str, mark: int) -> bytes:
    Image.frombytes("RGB", (64, 64), random.Random(mark).randbytes(64 * 64 * 3)).save(buffer := io.BytesIO(), kind)
    return buffer.getvalue()


def _zipped(parts: Mapping[str, str]) -> bytes:
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        for name, text in parts.items():
            archive.writestr(name, text)
    return buffer.getvalue()


def _hwpx(text: str) -> bytes:
    contents = """<opf:package xmlns:opf="http://www.idpf.org/2007/opf/"><opf:manifest>
        <opf:item id="header" href="Contents/header.xml" media-type="application/xml"/>
        <opf:item id="section0" href="Contents/section0.xml" media-type="application/xml"/>
        </opf:manifest><opf:spine><opf:itemref idref="section0"/></opf:spine></opf:package>"""
    header = f"""<hh:head xmlns:hh="{_HANCOM}/head" secCnt="1"><hh:refList><hh:fontfaces itemCnt="1">
        <hh:fontface lang="HANGUL" fontCnt="1"><hh:font id="0" face="함초롬바탕" type="TTF"/></hh:fontface></hh:fontfaces>
        <hh:charProperties itemCnt="1"><hh:charPr id="0" height="1400" textColor="#000000">
        <hh:fontRef hangul="0"/><hh:ratio hangul="100"/><hh:relSz hangul="100"/></hh:charPr></hh:charProperties>
        <hh:paraProperties itemCnt="1"><hh:paraPr id="0"/></hh:paraProperties></hh:refList></hh:head>"""
    section = f"""<hs:sec xmlns:hs="{_HANCOM}/section" xmlns:hp="{_HANCOM}/paragraph">
        <hp:p paraPrIDRef="0"><hp:run charPrIDRef="0"><hp:secPr><hp:pagePr width="59528" height="84188">
        <hp:margin left="8504" right="8504" top="5668" bottom="4252" header="4252" footer="4252" gutter="0"/>
        </hp:pagePr></hp:secPr><hp:t>{text}</hp:t></hp:run></hp:p></hs:sec>"""
    parts = {"Contents/content.hpf": contents, "Contents/header.xml": header, "Contents/section0.xml": section}
    return _zipped({"mimetype": "application/hwp+zip", **parts})


def _docx(text: str) -> bytes:
    types = f"""<Types xmlns="{_OOXML}/package/2006/content-types">
        <Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
        <Override PartName="/word/document.xml"
        ContentType="application/vnd.openxmlformats-officedocument.wordprocessingml.document.main+xml"/></Types>"""
    links = f'<Relationships xmlns="{_OOXML}/package/2006/relationships">{{}}</Relationships>'
    main = f"""<Relationship Id="rId1" Target="word/document.xml"
        Type="{_OOXML}/officeDocument/2006/relationships/officeDocument"/>"""
    document = f"""<w:document xmlns:w="{_OOXML}/wordprocessingml/2006/main">
        <w:body><w:p><w:r><w:t>{text}</w:t></w:r></w:p></w:body></w:document>"""
    parts = {"_rels/.rels": links.format(main), "word/_rels/document.xml.rels": links.format("")}
    return _zipped({"[Content_Types].xml": types, **parts, "word/document.xml": document})


def _odt(text: str) -> bytes:
    manifest = f"""<manifest:manifest xmlns:manifest="{_ODF}:manifest:1.0">
        <manifest:file-entry manifest:full-path="/" manifest:media-type="{_ODT}"/>
        <manifest:file-entry manifest:full-path="content.xml" manifest:media-type="text/xml"/></manifest:manifest>"""
    content = f"""<office:document-content xmlns:office="{_ODF}:office:1.0" xmlns:text="{_ODF}:text:1.0">
        <office:body><office:text><text:p>{text}</text:p></office:text></office:body></office:document-content>"""
    return _zipped({"mimetype": _ODT, "META-INF/manifest.xml": manifest, "content.xml": content})
