"""The five structures of Annex 1, each field in the standard's order."""

from dataclasses import dataclass
from enum import Enum, auto

from neopack_core.plumbing.messages import Message


class Kind(Enum):
    """The standard knows 数字型 and 字符型. Dates and years are 字符型 whose content can be checked."""

    TEXT = auto()
    NUMBER = auto()
    DATE = auto()
    YEAR = auto()


@dataclass(frozen=True, slots=True)
class Field:
    """``title`` is the 字段名称 and ``name`` the 字段名. ``length`` counts characters."""

    title: str
    name: str
    length: int
    kind: Kind = Kind.TEXT
    is_required: bool = False


@dataclass(frozen=True, slots=True)
class Structure:
    key: str
    title: str
    fields: tuple[Field, ...]

    @property
    def label(self) -> Message:
        return Message(f"catalogue.structure_{self.key}")

    def column(self, *names: str) -> int | None:
        """Where the field stands that has one of these names."""
        return next((index for index, field in enumerate(self.fields) if field.name in names), None)

    @property
    def reference(self) -> int:
        """The column of the 档号, which identifies a row."""
        return self.column("DH", "AJDH") or 0


VOLUME = Structure("volume", "案卷级目录", (
    Field("档案馆名称", "DAGMC", 20),
    Field("档案馆代码", "DAGDM", 6),
    Field("全宗号", "QZH", 6, is_required=True),
    Field("案卷档号", "AJDH", 50, is_required=True),
    Field("案卷题名", "AJTM", 350, is_required=True),
    Field("起始时间", "QSSJ", 20, Kind.DATE, is_required=True),
    Field("终止时间", "ZZSJ", 20, Kind.DATE, is_required=True),
    Field("保管期限", "BGQX", 10, is_required=True),
    Field("件数", "JS", 4, Kind.NUMBER, is_required=True),
    Field("页数", "YS", 4, Kind.NUMBER, is_required=True),
    Field("密级", "MJ", 4),
    Field("保密期限", "BMQX", 30),
    Field("附注", "FZ", 350),
    Field("分类号", "FLH", 30),
    Field("主题词", "ZTC", 350),
    Field("载体类型", "ZTLX", 12),
    Field("载体数量", "ZTSL", 4, Kind.NUMBER),
    Field("载体单位", "ZTDW", 10),
    Field("载体规格", "ZTGG", 20),
    Field("存储位置", "CCWZ", 40),
    Field("控制标识", "KZBS", 8, is_required=True),
))  # fmt: skip

ITEM_1 = Structure("item1", "文件级目录 I", (
    Field("档案馆名称", "DAGMC", 20),
    Field("档案馆代码", "DAGDM", 6),
    Field("档号", "DH", 50, is_required=True),
    Field("页号", "YH", 9, Kind.NUMBER, is_required=True),
    Field("题名", "TM", 350, is_required=True),
    Field("责任者", "ZRZ", 150, is_required=True),
    Field("文件编号", "WJBH", 100),
    Field("文件形成时间", "SJ", 20, Kind.DATE, is_required=True),
    Field("保管期限", "BGQX", 10, is_required=True),
    Field("密级", "MJ", 4),
    Field("保密期限", "BMQX", 30),
    Field("解密划控", "JMHK", 4),
    Field("附注", "FZ", 350),
    Field("分类号", "FLH", 24),
    Field("主题词", "ZTC", 350),
    Field("载体类型", "ZTLX", 10),
    Field("载体数量", "ZTSL", 4, Kind.NUMBER),
    Field("载体单位", "ZTDW", 10),
    Field("载体规格", "ZTGG", 20),
    Field("存储位置", "CCWZ", 40),
    Field("稿本", "GB", 10),
    Field("文件状况", "WJZK", 20),
    Field("控制标识", "KZBS", 8, is_required=True),
))  # fmt: skip

ITEM_2 = Structure("item2", "文件级目录 II", (
    Field("档案馆名称", "DAGMC", 20),
    Field("档案馆代码", "DAGDM", 6),
    Field("档号", "DH", 50, is_required=True),
    Field("全宗号", "QZH", 4, is_required=True),
    Field("年度", "ND", 4, Kind.YEAR, is_required=True),
    Field("机构或问题", "JGWT", 30),
    Field("件号", "JH", 4, Kind.NUMBER, is_required=True),
    Field("页数", "YS", 4, Kind.NUMBER, is_required=True),
    Field("题名", "TM", 350, is_required=True),
    Field("责任者", "ZRZ", 150, is_required=True),
    Field("文件编号", "WJBH", 100),
    Field("文件形成时间", "SJ", 20, Kind.DATE, is_required=True),
    Field("保管期限", "BGQX", 10, is_required=True),
    Field("密级", "MJ", 4),
    Field("保密期限", "BMQX", 30),
    Field("附注", "FZ", 350),
    Field("信息公开选项", "XXGKXX", 10),
    Field("信息不公开原因", "XXBGKYY", 100),
    Field("分类号", "FLH", 80),
    Field("主题词", "ZTC", 350),
    Field("载体类型", "ZTLX", 10),
    Field("载体数量", "ZTSL", 4, Kind.NUMBER),
    Field("载体单位", "ZTDW", 10),
    Field("载体规格", "ZTGG", 20),
    Field("存储位置", "CCWZ", 40),
    Field("稿本", "GB", 10),
    Field("附件", "FJ", 254),
    Field("文件所涉人名", "WJSSRM", 350),
    Field("控制标识", "KZBS", 8, is_required=True),
))  # fmt: skip

PHOTO = Structure("photo", "照片档案目录", (
    Field("档案馆代码", "DAGDM", 6),
    Field("档号", "DH", 50, is_required=True),
    Field("全宗号", "QZH", 4, is_required=True),
    Field("年度", "ND", 4, Kind.YEAR, is_required=True),
    Field("机构或问题", "JGWT", 30),
    Field("照片组号", "ZPZH", 4, is_required=True),
    Field("张号", "ZH", 4, Kind.NUMBER, is_required=True),
    Field("密级", "MJ", 4),
    Field("保管期限", "BGQX", 10, is_required=True),
    Field("责任者", "ZRZ", 150, is_required=True),
    Field("摄影日期", "RQ", 8, Kind.DATE, is_required=True),
    Field("组题名", "ZTM", 350, is_required=True),
    Field("文字说明", "WZSM", 350, is_required=True),
    Field("人物", "RW", 100),
    Field("地点", "DD", 100),
    Field("摄影者", "SYZ", 100),
    Field("文件格式", "WJGS", 8),
    Field("参见号", "CJH", 50),
    Field("载体类型", "ZTLX", 10),
    Field("载体数量", "ZTSL", 4, Kind.NUMBER),
    Field("载体单位", "ZTDW", 10),
    Field("载体规格", "ZTGG", 20),
    Field("存储位置", "CCWZ", 40),
    Field("附注", "FZ", 350),
    Field("控制标识", "KZBS", 8, is_required=True),
))  # fmt: skip

AUDIOVISUAL = Structure("av", "录音录像档案目录", (
    Field("档案馆代码", "DAGDM", 6),
    Field("档号", "DH", 50, is_required=True),
    Field("全宗号", "QZH", 4, is_required=True),
    Field("年度", "ND", 4, Kind.YEAR, is_required=True),
    Field("机构或问题", "JGWT", 30),
    Field("件号", "JH", 4, Kind.NUMBER, is_required=True),
    Field("责任者", "ZRZ", 150, is_required=True),
    Field("密级", "MJ", 4),
    Field("保管期限", "BGQX", 10, is_required=True),
    Field("摄录时间", "SLSJ", 8, Kind.DATE, is_required=True),
    Field("题名", "TM", 350, is_required=True),
    Field("人物", "RW", 100),
    Field("地点", "DD", 100),
    Field("摄录者", "SLZ", 100),
    Field("时长", "SC", 8),
    Field("文件大小", "WJDX", 8),
    Field("文件格式", "WJGS", 8),
    Field("参见号", "CJH", 50),
    Field("载体类型", "ZTLX", 10),
    Field("载体数量", "ZTSL", 4, Kind.NUMBER),
    Field("载体单位", "ZTDW", 10),
    Field("载体规格", "ZTGG", 20),
    Field("存储位置", "CCWZ", 40),
    Field("附注", "FZ", 350),
    Field("控制标识", "KZBS", 8, is_required=True),
))  # fmt: skip

STRUCTURES = {structure.key: structure for structure in (VOLUME, ITEM_1, ITEM_2, PHOTO, AUDIOVISUAL)}
