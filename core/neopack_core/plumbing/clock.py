"""Korean time, in which every date of the standards is written, without a zone."""

from datetime import UTC, datetime, timedelta, timezone

KST = timezone(timedelta(hours=9))


def now() -> datetime:
    """The Korean wall clock to the second, whatever zone this computer is set to."""
    return to_korean(datetime.now(UTC))


def to_korean(moment: datetime) -> datetime:
    """The Korean wall clock at a moment that has a zone."""
    return moment.astimezone(KST).replace(tzinfo=None, microsecond=0)


def stamp(moment: datetime) -> str:
    """The 14-digit TimeStamp of NAK 29-2."""
    return f"{moment:%Y%m%d%H%M%S}"
