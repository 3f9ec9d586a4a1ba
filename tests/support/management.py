"""Two management tables with the shape of NAK 35's Annex A: its headings, and an answer of our own wherever it has one.

An example is a list of (area, rows), and a row is (group, item, answer), spelled as the annex spells them.
"""

import openpyxl

_FILES = "비정형데이터\n(첨부파일의 종류)"
_HOLD = "처분 제약\n발생 사항\n(처분 지연의 이유)"
_QUERY = "SELECT *\n  FROM (SELECT ROWNUM AS n, c.* FROM 강좌 c WHERE ROWNUM <= 20)\n WHERE n >= 1 AND 제목 <> '<b>&'"

_LABELS = {
    "1.관리정보": ("기관명", "부서명", "담당자명"),
    "2.법규정보": ("법령/규정",),
    "3.시스템\n정보": (
        *("시스템명", "시스템 개요", "구축년도", "개발 산출물", "EA 정보"),
        *(("DBMS\n정보", name) for name in ("DBMS\n정보", "업무\nDB명")),
    ),
    "4.데이터\n정보": (
        "대표 데이터",
        *((_FILES, name) for name in ("종류", "포맷", "구동\nSW", "저장\n방법")),
        *("암호화데이터\n사용유무", "연계시스템 유무", "연계내역 첨부"),
    ),
    "5.업무정보": ("업무명", "업무내용", "업무목적", "대상"),
    "6.기록관리\n정보": (
        *("단위기능명", "업무활용 목적", "주제어", "데이터 보유권한", "시스템 관리권한", "접근권한", "정보공개 구분"),
        *("보존기간", "보존기간\n책정사유", "적용 범위", "적용범위\n관련 정보", _HOLD, "처분 방법"),
    ),
    "부가정보": (
        *(("주요\n서비스\n내용", name) for name in ("서비스\n내용", "화면\n캡쳐", "표현\n쿼리")),
        *("이관대상 기관명", "이관대상 부서명", "이관대상\n담당자명"),
    ),
}


def _example(*sections):
    """Each section is its area's number from 0, and its answers joined by |."""
    areas, numbers, made = list(_LABELS), [number for number, _ in sections], []
    for index, (number, answers) in enumerate(sections):
        count = f"({numbers[: index + 1].count(number)})" if numbers.count(number) > 1 else ""
        labels = [label if isinstance(label, tuple) else ("", label) for label in _LABELS[areas[number]]]
        rows = [(*label, answer) for label, answer in zip(labels, answers.split("|"), strict=True)]
        made.append((areas[number] + count, rows))
    return made


ONE_FUNCTION = _example(
    (0, "가람시청|평생교육과|김기록"),
    (1, "평생교육법 제5조, 가람시 평생학습 조례 제12조"),
    (
        2,
        "시민강좌관리시스템|시민 강좌의 개설부터 신청, 출석, 수료까지를 온라인으로 처리한다|2009년"
        "|성과측정(시민강좌).xlsx,\n강좌_Ver1.01.erwin|EA정보_시민강좌.pdf\n(20190819)|Oracle 10g|시민 강좌",
    ),
    (
        3,
        "강좌 운영 자료, 강사|교재|동영상, 한글, 그림 (.pdf, .hwp, .avi, .jpeg)|동영상 재생기, 한글|파일 서버"
        "|파일 경로를 해시로 바꾸어 저장|없음|없음",
    ),
    (4, "시민 강좌|수강 신청을 받고 출석과 수료, 강사 명단을 관리한다|평생학습 지원|수강생, 강사"),
    (
        5,
        "시민 강좌|강좌와 수강 이력의 등록과 조회|강사, 강좌, 교재|가람시청|가람시청|운영 담당자, 강사|공개|10년"
        "|교육훈련 기록에 대한 기관 공통 기준을 따름|전체|TB_TEACHERS,\nTB_COURSES,\nTB_COURSE_USERS"
        "|통계에 쓰는 10년 동안 보류|보류가 끝난 다음 해부터 보존기간을 세고, 심의에서 폐기가 정해지면 자료와 파일을 지운다",
    ),
    (6, f"강좌 찾기|화면은 따로 붙임|{_QUERY}|국가기록원|수집 부서|○○○"),
)

TWO_FUNCTIONS = _example(
    (0, "가람시청|정보통신과|김○○/정○○"),
    (1, "지방공무원법, 인사기록 규칙"),
    (
        2,
        "인사행정시스템(가람-인사)|시청과 사업소의 인사 관리|2012년|ERD, 기능 설명서|EA정보_인사.pdf|Oracle 11g|인사DB",
    ),
    (
        3,
        "인사, 급여, 복무 자료|증명사진, 증명서 사본|JPG, PDF, HWP, zip|그림 보기, 한컴오피스|파일 서버"
        "|주민등록번호, 비밀번호|재정시스템|회계 연계.xml",
    ),
    (4, "복무|출퇴근과 휴가|근무 관리 지원|전 직원"),
    (4, "급여|급여 계산과 지급|보수 업무 지원|전 직원"),
    (
        5,
        "복무|근무 기록의 확인|휴가, 출장, 초과근무|각 부서|가람시청|본인, 부서 담당자|개인정보는 비공개(출장 내역은 공개)"
        "|5년|제도 개선에 참고|단위기능 전체|TN_DUTY(복무), TN_ORG(조직)...|통계에 쓰는 동안 보류|심의 뒤 처분",
    ),
    (
        5,
        "급여|지급 내역의 확인|급여, 연말정산, 보험료|각 부서|가람시청|본인, 급여 담당자|비공개"
        "|30년|기록물 관리 지침|단위기능 전체|TN_PAY(급여), TN_USER(사용자)|자체 보존|심의에서 폐기가 정해지면 지운다",
    ),
    (6, f"인사 카드 조회|인사 카드 화면 붙임|{_QUERY}|국가기록원|수집 부서|○○○"),
)


def answers_of(example):
    return [answer for _, rows in example for _, _, answer in rows]


def write_like_the_annex(example, path, kind="A"):
    """A workbook as someone would copy the annex: a title, merged areas and groups, and 항목 over two columns."""
    book = openpyxl.Workbook()
    page = book.active
    page.append(["행정정보 데이터세트 관리기준표"])
    page.append([])
    page.append(["영역", "항목", None, "내용", "구\n분"])
    page.merge_cells("B3:C3")
    page.append([None, "시스템 유형", None, kind])
    number = 4
    for area, rows in example:
        top = number + 1
        for group, item, answer in rows:
            number += 1
            page.append([area, group or item, item if group else None, answer, "M"])
            if not group:
                page.merge_cells(f"B{number}:C{number}")
        page.merge_cells(f"A{top}:A{number}")
        if grouped := [top + index for index, row in enumerate(rows) if row[0]]:
            page.merge_cells(f"B{grouped[0]}:B{grouped[-1]}")
    book.save(path)
    return path
