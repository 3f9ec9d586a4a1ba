"""The label of Article 8 for each medium: the archive, the range of 档号, the years, the format and the number of rows."""

from collections.abc import Sequence
from pathlib import Path

from neopack_core.jobs.catalogue.structures import Structure
from neopack_core.jobs.catalogue.summary import Summary
from neopack_core.plumbing.messages import Message, tr
from neopack_core.steps.media.media_set import MediaSet
from neopack_core.steps.paperwork.forms import Label
from neopack_core.steps.paperwork.papers import code_text


def write_labels(
    path: Path, media_set: MediaSet, summaries: Sequence[Summary], structure: Structure, format_name: str
) -> None:
    """``summaries`` are those of the media, in their order. The label is in Chinese, as the article asks for it."""
    from neopack_core.steps.paperwork.fonts import fonts_for
    from neopack_core.steps.paperwork.pdf import write_pdf

    labels = []
    for volume, summary in zip(media_set.volumes, summaries, strict=True):
        first, last = summary.reference_range
        fields = [
            ("年度", summary.years),
            ("数据格式", format_name),
            ("目录数据条数", f"{summary.rows} 条"),
            ("制作日期", f"{media_set.started:%Y-%m-%d}"),
            ("档号范围 起", first),
            ("档号范围 止", last),
            (Message("paper.list_hash").text("zh"), volume.list_sha256),
        ]
        facts = f"年度 {summary.years}　数据格式 {format_name}　{summary.rows} 条"
        labels.append(
            Label(
                title=f"档案目录数据 · {structure.title}",
                agency=media_set.cover.agency,
                place=f"{volume.number} / {len(media_set.volumes)}",
                name=volume.name,
                lines=(facts, "档号范围", f"起 {first}", f"止 {last}"),
                fields=fields,
                code=code_text(media_set, volume),
                hint=tr("paper.label_hint"),
            )
        )
    write_pdf(path, labels, title=tr("catalogue_form.label"), fonts=fonts_for("zh"))
