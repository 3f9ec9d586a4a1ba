"""The words with which a component's preservation history says what became of its copy (NAK 31, M171).

They go into the package, and so are Korean whatever language the clerk works in. The standard words a success and a
failure. What was never tried is neither, and its date is only that of the statement.
"""

ACTION = "문서보존포맷변환"
SUCCESS = f"{ACTION} 성공"


def converted(note: str = "") -> str:
    """neopack made the copy."""
    return f"{SUCCESS}({note})" if note else SUCCESS


def failed(reason: str) -> str:
    """neopack tried to make a copy, and could not."""
    return f"{ACTION} 실패(사유: {reason})"


def not_tried(reason: str) -> str:
    return f"{ACTION} 미실시(사유: {reason})"


def supplied() -> str:
    """The copy is the clerk's own."""
    return not_tried("인계자가 제공한 PDF/A 사본을 수록함")


def declined() -> str:
    """The clerk asked for no copies."""
    return not_tried("원문만 이관하도록 선택함")
