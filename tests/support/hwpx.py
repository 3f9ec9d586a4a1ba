"""Writes small HWPX documents of invented text."""

import io
import zipfile
from xml.sax.saxutils import escape

PLAIN, BOLD, ITALIC, SHADOWED = range(4)
SOLID, DOTTED = 2, 3

_SPACES = " ".join(
    f'xmlns:{prefix}="http://www.hancom.co.kr/hwpml/2011/{name}"'
    for prefix, name in (("hh", "head"), ("hs", "section"), ("hp", "paragraph"), ("hc", "core"))
)
_SCRIPTS = ("hangul", "latin", "hanja", "japanese", "other", "symbol", "user")
_A4 = (
    '<hp:secPr><hp:pagePr landscape="WIDELY" width="59528" height="84188" gutterType="LEFT_ONLY"><hp:margin '
    'header="4252" footer="4252" gutter="0" left="8504" right="8504" top="5668" bottom="4252"/></hp:pagePr></hp:secPr>'
)


def paragraph(text="", style=PLAIN, *, inside="", is_new_page=False):
    run = f'<hp:run charPrIDRef="{style}"><hp:t>{escape(text)}</hp:t>{inside}</hp:run>'
    return f'<hp:p paraPrIDRef="0" styleIDRef="0" pageBreak="{is_new_page:d}">{run}</hp:p>'


def table(*cells, border=SOLID):
    """Of one row."""
    row = "".join(
        f'<hp:tc borderFillIDRef="{border}"><hp:subList>{paragraph(text)}</hp:subList>'
        f'<hp:cellAddr colAddr="{column}" rowAddr="0"/><hp:cellSpan colSpan="1" rowSpan="1"/>'
        '<hp:cellSz width="14000" height="3000"/></hp:tc>'
        for column, text in enumerate(cells)
    )
    return (
        f'<hp:tbl textWrap="TOP_AND_BOTTOM" rowCnt="1" colCnt="{len(cells)}" borderFillIDRef="1">'
        f'<hp:sz width="{14000 * len(cells)}" height="3000"/>'
        f'<hp:pos treatAsChar="0" vertRelTo="PARA" horzRelTo="COLUMN"/><hp:tr>{row}</hp:tr></hp:tbl>'
    )


def note(text):
    return f'<hp:ctrl><hp:footNote number="1"><hp:subList>{paragraph(text)}</hp:subList></hp:footNote></hp:ctrl>'


def equation(script, caption):
    return (
        '<hp:equation baseUnit="1000"><hp:sz width="6000" height="1500"/><hp:pos treatAsChar="1"/>'
        f'<hp:caption side="BOTTOM"><hp:subList>{paragraph(caption)}</hp:subList></hp:caption>'
        f"<hp:script>{script}</hp:script></hp:equation>"
    )


def picture(item):
    return (
        '<hp:pic><hp:sz width="6000" height="6000"/><hp:pos treatAsChar="1"/>'
        f'<hc:img binaryItemIDRef="{item}" effect="REAL_PIC"/></hp:pic>'
    )


def document(*paragraphs, font="바탕"):
    section = "".join(paragraphs).replace("<hp:t>", f"{_A4}<hp:t>", 1)
    items = "".join(
        f'<opf:item id="{name}" href="Contents/{name}.xml" media-type="application/xml"/>'
        for name in ("header", "section0")
    )
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/hwp+zip")
        archive.writestr("Contents/header.xml", _header(font))
        archive.writestr("Contents/section0.xml", f"<hs:sec {_SPACES}>{section}</hs:sec>")
        archive.writestr(
            "Contents/content.hpf",
            f'<opf:package xmlns:opf="http://www.idpf.org/2007/opf/"><opf:manifest>{items}</opf:manifest>'
            '<opf:spine><opf:itemref idref="header"/><opf:itemref idref="section0"/></opf:spine></opf:package>',
        )
    return stream.getvalue()


def _header(font):
    def for_all(tag, value):
        return f"<hh:{tag} " + " ".join(f'{script}="{value}"' for script in _SCRIPTS) + "/>"

    fonts = "".join(
        f'<hh:fontface lang="{script.upper()}"><hh:font id="0" face="{font}" type="TTF"/></hh:fontface>'
        for script in _SCRIPTS
    )
    borders = "".join(
        f'<hh:borderFill id="{number}">'
        + "".join(
            f'<hh:{side}Border type="{kind}" width="0.4 mm" color="#000000"/>'
            for side in ("left", "right", "top", "bottom")
        )
        + "</hh:borderFill>"
        for number, kind in enumerate(("NONE", "SOLID", "DASH"), 1)
    )
    effects = ("", "<hh:bold/>", "<hh:italic/>", '<hh:shadow type="DROP" color="#B2B2B2" offsetX="10" offsetY="10"/>')
    styles = "".join(
        f'<hh:charPr id="{number}" height="1400" textColor="#000000" shadeColor="none" borderFillIDRef="1">'
        f"{for_all('fontRef', 0)}{for_all('ratio', 100)}{for_all('relSz', 100)}{effect}</hh:charPr>"
        for number, effect in enumerate(effects)
    )
    return (
        f"<hh:head {_SPACES}><hh:refList><hh:fontfaces>{fonts}</hh:fontfaces><hh:borderFills>{borders}</hh:borderFills>"
        f'<hh:charProperties>{styles}</hh:charProperties><hh:paraProperties><hh:paraPr id="0">'
        '<hh:align horizontal="LEFT"/><hh:lineSpacing type="PERCENT" value="160"/></hh:paraPr></hh:paraProperties>'
        "</hh:refList></hh:head>"
    )
