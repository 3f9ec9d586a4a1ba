"""Opens the keys that the settings name, with passwords from the environment or a prompt."""

import getpass
import os
import sys
from pathlib import Path

from neopack_core.formats.signing.keyfiles import PASSWORD_NEEDED, load_key
from neopack_core.formats.signing.keys import Keys, Purpose, SigningKey
from neopack_core.formats.signing.trust import Trust, load_trust
from neopack_core.model.settings import Settings
from neopack_core.plumbing.findings import Refusal
from neopack_core.plumbing.messages import Message, tr


def open_keys(settings: Settings, *, may_ask: bool) -> Keys:
    trust = load_trust(settings)
    passwords = {purpose: _take_password(purpose) for purpose in Purpose}
    return Keys(
        _open(settings.signing.agency_key, Purpose.AGENCY, passwords[Purpose.AGENCY], trust, may_ask),
        _open(settings.signing.system_key, Purpose.SYSTEM, passwords[Purpose.SYSTEM], trust, may_ask),
    )


def _take_password(purpose: Purpose) -> str:
    """Child processes, such as a converter, no longer inherit it. ``os.environ`` keeps it for this process."""
    password = os.environ.get(_variable(purpose), "")
    os.unsetenv(_variable(purpose))
    return password


def _variable(purpose: Purpose) -> str:
    return f"NEOPACK_{purpose.upper()}_PASSWORD"


def _open(path: Path | None, purpose: Purpose, password: str, trust: Trust, may_ask: bool) -> SigningKey:
    if path is None:
        raise Refusal("key-missing", f"signing.{purpose}_key", Message("settings.required", label=purpose.label))
    try:
        return load_key(path, password, trust)
    except Refusal as refusal:
        if refusal.finding.code != PASSWORD_NEEDED:
            raise
    if not (may_ask and sys.stdin and sys.stdin.isatty()):
        raise Refusal(PASSWORD_NEEDED, path, Message("cli.password_needed", path=path, variable=_variable(purpose)))
    return load_key(path, getpass.getpass(tr("cli.password", key=purpose.label, name=path.name)), trust)
