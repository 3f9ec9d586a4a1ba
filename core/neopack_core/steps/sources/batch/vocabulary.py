"""The element names and codes of NAK 29-1."""

from neopack_core.model.codes import Access, Disclosure, RecordType, Retention

# The standard spells several names in more than one way, between its tables, its notes and its schemas.
SPELLINGS = {
    "origin_id": "orign_id",
    "origin_id_sub": "orign_id_sub",
    "origin_type": "orign_type",
    "ver_sub": "ver",
    "rccode": "rcode",
    "bis_cls_cd": "bis_clss_cd",
    "pj_cls_cd": "pjt_clss_cd",
    "chnng_hist_info": "chng_hist_info",
    "chn_g_hist_info": "chng_hist_info",
    "chnng_dtime": "chng_dtime",
    "chnng_rsn": "chng_rsn",
    "chnng_user_nm": "chng_user_nm",
    "open_ilmit_part": "open_limit_part",
    "open_dvc_cd": "open_div_cd",
    "rcv_info": "recv_info",
    "rcv_ip": "recv_ip",
    "rcv_port": "recv_port",
}


def _table(text: str) -> dict[str, str]:
    return dict(pair.split("=") for pair in text.split())


LABELS = _table("""
    identifier=카드구분 head_info=표제 manage_info=관리정보 rel_info=관련과제 charge_info=담당 participator_info=관계자
    start_end_info=생산·종료 take_takovr_info=인수인계 record_info=기록물건수 duty_basis_info=관련정보 attach_info=첨부파일
    attach_info_sub=붙임첨부파일 req_attach_info=보고첨부파일 opin_attach_info=의견첨부파일 order_attach_info=결과첨부파일
    agent_info=보고경로 oper_info=시행 recv_info=수신처 enf_info=접수 chng_hist_info=수정이력 open_info=공개정보
    dtch_reg_info=분리등록 req_person_info=보고자 req_info=보고내용 rev_info=수신내용 order_info=지시 exec_info=이행자
    attendant_info=참석자 matter_info=안건결과 meeting_info=회의정보
    folder_id=단위과제카드ID folder_type_div_cd=기록물철유형 folder_title=과제명 org_cd=처리과ID org_nm=처리과명
    creat_purps=내용및취지 sumry=내용 presv_term_cd=보존기간 read_range=열람범위 pjt_clss_cd=관리과제코드
    folder_bispjt_div_cd=과제구분 rel_type_cd=관계유형 rel_trgt_id=관련ID target_nm=관련단위과제 rel_descr=관리과제카드명
    agent_type_cd=행위자유형 agent_sno=보고순번 agent_id=개인ID agent_nm=성명 agent_org_cd=부서ID agent_org_nm=부서명
    agent_pos_rank_nm=직위 change_date=변경일 duty_type_cd=신규·삭제 change_contents=변동내용
    folder_start_dtime=카드시작일시 folder_close_dtime=카드종료일시 period_from_dt=이관기간시작 period_to_dt=이관기간종료
    creat_user_id=카드생산자ID creat_user_nm=카드생산자 trans_dtime=이관일시 take_takovr_div_cd=인수인계유형
    take_takovr_creat_yyyy=인계일시 take_takovr_org_cd=인계부서ID take_takovr_org_nm=인계부서명
    take_takovr_bis_clss_cd=인계분류체계 take_takovr_folder_id=인계단위과제카드ID take_takovr_folder_title=인계단위과제카드명
    record_reg_cnt=기록물건수 record_id=문서번호 record_detl_type_cd=기록건유형 close_type_cd=중단문서여부 keywd=검색어
    duty_basis_id=관련정보ID duty_basis_title=관련정보제목 duty_basis_type=관련정보유형 orign_id=파일ID file_nm=파일명
    doc_type_cd=유형구분 doc_type_sno=파일순서 orign_type=원본·사본 ver=버전 doc_no_org_nm=문서번호처리과명 doc_no=문서번호
    open_div_cd=공개여부 open_limit_part=공개제한사유 part_open_rsn=공개제한상세사유 open_limit_date=공개제한일시
    audvis_record_type=시청각기록유형 audvis_record_sumry=시청각기록물내용요약 req_state_val=요청상태 suggestion=의견
    handling_state=처리상태 opin_dtime=처리일시 contents_ver=본문버전 oper_dtime=시행일시 send_user_org_cd=발신자기관코드
    send_org_nm=발신기관명 send_dept_nm=발신명의 send_doc_no=생산문서번호 send_org_oper_date=생산기관시행일자
    send_org_cd=발신기관코드 distribute_no=배부일련번호 distribute_dt=배부일자 chng_dtime=수정일시 chng_rsn=수정사유
    chng_user_nm=수정자 recall_type_cd=회수여부 duty_act_dtime=행위일시 opin=의견 req_person_opin=보고자의견
    charge_id=주관부서ID charge_nm=주관부서명 promstart_dtime=추진기간시작 promend_dtime=추진기간종료 moment=지시계기
    prom_div_cd=추진구분 meeting_nm=회의명 meeting_place=회의장소 meeting_date=회의일자
    meeting_start_dtime=회의시작시각 meeting_end_dtime=회의종료시각
    record_title=제목 bis_clss_cd=단위과제코드 elec_type_cd=전자·비전자 prod_type_cd=생산·접수 file_size=파일용량
    creat_dtime=생산일시 reg_dtime=등록일시 dtch_reg_no=분리등록번호 record_page_cnt=쪽수
    send_info=송신정보 send_ip=송신IP send_port=송신PORT send_id=송신자ID send_nm=송신자명 send_email=송신자메일
    recv_ip=수신IP recv_port=수신PORT common=공통 orgcode=처리과코드 rcode=기록관코드 transyear=이관년도 sno=순번
    a0_no=단위과제카드수 a1_no=문서관리카드수 a2_no=메모보고수 a3_no=지시사항수 a4_no=회의안건수
""")

_AGENT_TYPES = _table("""
    01=생산기관 02=기안자 03=검토자 04=협조자 05=결재자 06=보고자 07=지시자 08=수신자 09=발신자 10=인계자 11=인수자
    12=보존행위자 13=수정자 14=평가자 15=심사자 16=이관승인자 17=사용자 18=서명자 19=과제담당자 20=과제관계자
    21=과제담당자(이력) 22=작성자 23=기록물관리책임자 24=주관자 25=이행자 26=참조자 27=참석자 28=업무담당자
    29=업무관리자 99=기타
""")

# Note that 2 and 3 are the other way round in NAK 29-2.
DISCLOSURES = {"1": Disclosure.OPEN, "2": Disclosure.PARTIAL, "3": Disclosure.CLOSED}

CARRIERS = {"0": "전자", "1": "비전자"}
CREATION_TYPES = {"0": "생산", "1": "접수"}
AUDIOVISUAL_TYPES = _table("""
    DR=슬라이드필름세트 CS=사진CD CT=사진·필름 CU=인화된사진 CV=슬라이드사진 CY=그림 DA=녹음테이프카세트 DB=녹음테이프릴
    DC=녹음테이프카트리지 DD=DVD DF=음반SP DG=음반LP DH=음반CD DJ=음반LD DK=음반DAT DN=영화필름 DO=비디오CD DP=비디오LD
    DQ=비디오테이프
""")

# What each coded element's values mean, for a reader who no longer has the standard.
_MEANINGS: dict[str, dict[str, str]] = {
    "agent_type_cd": _AGENT_TYPES,
    "folder_type_div_cd": _table("1=일반문서 2=도면류 3=사진·필름류 4=녹음·동영상류 5=카드류"),
    "folder_bispjt_div_cd": _table("01=단위과제 02=관리과제 03=기관과제 04=기타"),
    "rel_type_cd": _table("01=관련군 02=관련시리즈 03=관련단위과제 04=관련철(과제) 05=관련건 99=기타"),
    "duty_type_cd": _table("1=신규 2=삭제"),
    "take_takovr_div_cd": _table("0=해당없음 1=인수 2=인계"),
    "record_detl_type_cd": _table(
        "01=문서관리카드 02=메모보고 03=회의안건 04=지시사항 05=결재·접수문서 06=도면류 07=사진·필름류 08=녹음·동영상류 09=카드류"
    ),
    "close_type_cd": _table("0=정상 1=중단된문서"),
    "recall_type_cd": _table("0=정상 1=회수"),
    "duty_basis_type": _table("01=지시사항 02=직접입력 03=문서관리카드 04=메모보고"),
    "doc_type_cd": _table(
        "01=본문 02=붙임 03=관련정보 04=의견 05=안건본문 06=안건첨부 07=안건붙임 08=문서안건본문 09=결과"
    ),
    "orign_type": _table("0=원본 1=사본"),
    "read_range": _table("0=열람불가 1=전행정기관"),
    "open_div_cd": dict(DISCLOSURES),
    "elec_type_cd": CARRIERS,
    "prod_type_cd": CREATION_TYPES,
    "presv_term_cd": {retention.code: retention.value for retention in Retention if retention is not Retention.NONE},
    "audvis_record_type": AUDIOVISUAL_TYPES,
}

BODY_TYPES = ("01", "05", "08")
RECORD_TYPES = {
    **dict.fromkeys(("01", "02", "03", "04", "05"), RecordType.DOCUMENT),
    "06": RecordType.DRAWING,
    "07": RecordType.PHOTO,
    "08": RecordType.AUDIOVISUAL,
    "09": RecordType.CARD,
}


def access_of(read_range: str) -> Access | None:
    """Any other value than 0 and 1 is the code of the one office that may read it."""
    return {"": None, "0": Access.NONE, "1": Access.FULL}.get(read_range, Access.LIST_ONLY)


def label_of(name: str) -> str:
    label = LABELS.get(name.removesuffix("_sub") if name != "attach_info_sub" else name)
    return f"{label}({name})" if label else name


def codes_of(name: str) -> dict[str, str]:
    return _MEANINGS.get(name.removesuffix("_sub"), {})


def code_meaning(name: str, code: str) -> str:
    """The standard itself writes 2 for 02."""
    return codes_of(name).get(code) or codes_of(name).get(code.zfill(2), "")
