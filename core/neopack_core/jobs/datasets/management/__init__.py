"""The management table, 행정정보 데이터세트 관리기준표 (NAK 35, sections 5 and 6)."""
