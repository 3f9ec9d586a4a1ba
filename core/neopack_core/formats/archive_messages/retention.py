"""단위과제 보존기간 확정: the request to fix retention periods, and the archive's replies (NAK 29-2, 5.3)."""

from neopack_core.formats.archive_messages.fields import RETENTIONS, coded, date, line_notice, organisation, text
from neopack_core.formats.archive_messages.table import Field, Table

ADJUSTED = "01"
IN_USE = "99999999"

UNITBS_REQ = Table(
    "단위과제 보존기간 확정 목록",
    (
        date("applied", "신청일자", required=False),
        coded("change", "신청구분(신규/변경)", {"01": "신규", "02": "변경"}),
        date("task_year", "단위과제생산년도", 4),
        organisation("department", "처리과코드(주관부서)"),
        text("function_type", "기능유형", 10, required=False),
        text("function_level", "기능별단계", 9, required=False),
        text("function", "기능분류코드", 35),
        text("function_name", "기능분류명", 200, required=False),
        text("function_parent", "상위기능분류코드", 35, required=False),
        text("function_path", "기능분류체계", 1000, required=False),
        text("purpose_level", "목적별단계", 9, required=False),
        text("purpose", "목적분류코드", 35, required=False),
        text("purpose_name", "목적분류명", 200, required=False),
        text("purpose_parent", "상위목적분류코드", 35, required=False),
        text("purpose_path", "목적분류체계", 1000, required=False),
        date("opened", "단위과제생성일자", required=False),
        Field("closed", "단위과제폐지일자", 8, required=False, is_date=True, no_date=IN_USE),
        date("appraised", "보존기간책정일자", required=False),
        coded("department_retention", "처리과보존기간코드", RETENTIONS, required=False),
        text("department_reason", "처리과보존기간책정사유", 500, required=False),
        coded("retention", "기록관보존기간코드", RETENTIONS),
        text("reason", "기록관보존기간책정사유", 500, required=False),
        text("law", "법적근거", 200, required=False),
        text("description", "단위과제설명", 600, required=False),
    ),
)

UNITBS_ACCEPT = Table("단위과제 보존기간 오류통보", line_notice("년도", {"01": "단위과제 보존기간 조정요청"}))

UNITBS_RESULT = Table(
    "단위과제 보존기간 확정결과",
    (
        date("notified", "결과통보일자"),
        text("function", "기능분류코드", 35),
        coded("result", "결과구분", {ADJUSTED: "조정", "02": "미조정"}),
        coded("retention", "확정보존기간코드", RETENTIONS),
        date("decided", "보존기간확정일자(기록원)"),
        text("reason", "보존기간확정사유(기록원)", 500, required=False),
    ),
)
