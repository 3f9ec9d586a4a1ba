"""Opens the keys that the settings name, with passwords from the environment or a prompt."""

import getpass
import os
import sys
from pathlib import Path

from neopack_core.findings import Refusal
from neopack_core.messages import Message, tr
from neopack_core.settings import Settings
from neopack_core.signing.keyfiles import PASSWORD_NEEDED, load_key
from neopack_core.signing.keys import Keys, Purpose, SigningKey


def open_keys(settings: Settings, *, may_ask: bool) -> Keys:
    return Keys(
        _open(settings.signing.agency_key, Purpose.AGENCY, may_ask),
        _open(settings.signing.system_key, Purpose.SYSTEM, may_ask),
    )


def _open(path: Path | None, purpose: Purpose, may_ask: bool) -> SigningKey:
    if path is None:
        raise Refusal("key-missing", f"signing.{purpose}_key", Message("settings.required", label=purpose.label))
    variable = f"NEOPACK_{purpose.upper()}_PASSWORD"
    try:
        return load_key(path, os.environ.get(variable, ""))
    except Refusal as refusal:
        if refusal.finding.code != PASSWORD_NEEDED:
            raise
    if not (may_ask and sys.stdin and sys.stdin.isatty()):
        raise Refusal(PASSWORD_NEEDED, path, Message("cli.password_needed", path=path, variable=variable))
    return load_key(path, getpass.getpass(tr("cli.password", key=purpose.label, name=path.name)))
