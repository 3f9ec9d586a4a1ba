"""Each reply with the standard's example values, under the labels and in the order of its table."""

import pytest

from neopack_core.cli.commands.replies import show_message
from support.replies import spelled

STAMP = "20161201012356"
LIST = f"1234567_TRANSLIST_201600_{STAMP}.txt"
FOLDER = "시스템구분코드=02|처리과코드=1234567|단위업무코드/단위과제ID=AA000120|생산시작년도=2006|기록물철등록일련번호/단위과제카드ID=000001|권호수=001"
COUNTS = f"이관목록의 파일명={LIST}|이관기관=1234567|이관회차=201600|기록물 철 개수=2|기록물 건 개수=30"
NOTICE = f"기관코드=1234567|전송파일데이터구분=01|목록 라인번호=12|오류내역=자릿수 불일치|TimeStamp={STAMP}"


def official(role, moment):
    return f"{role} 소속기관명=국가기록원 기록정보기반과|{role} 직급명=기록연구사|{role}명=홍길동|{moment}={STAMP}"


EXAMPLES = {
    "REQRESULT_201600": f"{FOLDER}|이관구분(요청)=1|이관구분(검토결과)=4|검토의견=서고 부족|확정이관승인연도=2018",
    "REQRESULT_201600_END": f"이관검토 요청 결과통보 파일명=1234567_REQ_RESULT_{STAMP}.TXT|이관검토 요청 결과통보 목록개수=1|"
    + official("검토자", "확정검토일자"),
    "LISTRESULT_201600": f"{COUNTS}|{official('접수자', '접수처리일자')}",
    "TRANSERR_201600": f"오류 구분=2|이관목록 파일명={LIST}|기록물 식별자=02-1234567-2006-000023(01)|이관회차=201600"
    "|오류내역=본문.hwp|분류=DXXX|오류코드=D002|오류설명=전자파일의 내용이 비어있는 문서",
    "LISTERR_201600_END": COUNTS,
    "TRANSRESULT_2016000": "기록물 구분=1|기록물식별자=02-1234567-2006-000023|이관회차=201600|인수구분=2|인수결과=판독 불가",
    "TRANSRESULT_201600_END": f"인수결과통보 파일명=1234567_TRANS_RESULT_{STAMP}.txt|이관예정 기록물 철 수량=3"
    f"|인수완료 기록물 철 수량=2|반려기록물 철 수=1|{official('인수자', '인수 확정일자')}",
    "PROD_ACCEPT": f"생산현황통보년도=2016|{NOTICE}",
    "PROD_RESULT": f"{FOLDER}|기록물철 제목=국가기록물관리 방안|보존기간=99|기록물유형=8G|반려여부=2|오류내용=중복",
    "UNITBS_ACCEPT": f"년도=2016|{NOTICE}",
    "UNITBS_RESULT": "결과통보일자=20070102|기능분류코드=BIS15da4812cd8940278348050630083|결과구분=01|확정보존기간코드=25"
    "|보존기간확정일자(기록원)=20070101|보존기간확정사유(기록원)=증빙",
    "SUP_ACCEPT": f"년도=2016|{NOTICE}",
}


@pytest.mark.parametrize("name", EXAMPLES)
def test_each_value_is_read_into_its_field(tmp_path, name):
    expected = dict(pair.split("=") for pair in EXAMPLES[name].split("|"))
    file = tmp_path / f"1234567_{name}_{STAMP}.{'inf' if name.endswith('END') else 'TXT'}"
    file.write_bytes(spelled("|".join(expected.values()), encoding="cp949"))
    shown = show_message(file)
    assert (list(shown.findings), shown.data["rows"]) == ([], [expected])


def test_a_faulty_row_is_named_by_its_line_and_the_sound_ones_are_still_shown(tmp_path):
    file = tmp_path / f"1234567_SUP_ACCEPT_{STAMP}.txt"
    file.write_bytes(spelled("2016|1234567|03|1|오류|", "", "2016|1234567|03"))
    shown = show_message(file)
    assert "   1  전송파일데이터구분: 03 서고장비 현황" in shown.lines
    assert [(fault.code, "3" in str(fault.message)) for fault in shown.findings] == [("A101", True)]
