"""The list of commands. Only the chosen one's code is imported, so that ``--help`` is quick."""

import argparse
import importlib
import re
from collections.abc import Sequence
from typing import Any, NoReturn

from neopack_core import __version__
from neopack_core.plumbing.findings import Refusal
from neopack_core.plumbing.messages import LANGUAGES, Message, tr

# Each command's line of help. Its module in ``commands`` has the functions NAME and declare_NAME.
_COMMANDS = {
    "demo": "cli.demo",
    "keygen": "cli.keygen",
    "check": "cli.check",
    "mend": "cli.mend",
    "template": "cli.template",
    "answer": "cli.answer",
    "pack": "cli.pack",
    "verify": "cli.verify",
    "show": "cli.show",
    "extract": "cli.extract",
    "revise": "cli.revise",
    "trust": "cli.trust",
    "burn": "cli.burn",
    "copy": "cli.copy",
    "report": "cli.report",
    "replies": "cli.replies",
    "history": "cli.history",
    "dataset": "cli.dataset",
    "catalogue": "cli.catalogue",
    "disclosure": "disclosure.about",
    "dispose": "disposal.about",
    "cache": "cli.cache",
    "doctor": "doctor.command",
    "support": "cli.support",
}


class _Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        super().__init__(add_help=False, allow_abbrev=False, **settings)
        self._positionals.title, self._optionals.title = tr("cli.arguments"), tr("cli.options")
        self.add_argument("-h", "--help", action="help", help=tr("cli.help"))
        self.add_argument("--json", action="store_true", default=argparse.SUPPRESS, help=tr("cli.json"))
        self.add_argument("--lang", choices=LANGUAGES, default=argparse.SUPPRESS, help=tr("cli.lang"))

    def error(self, message: str) -> NoReturn:
        raise Refusal("usage", self.prog, Message("cli.usage", detail=message, command=self.prog))


def parse(words: Sequence[str]) -> argparse.Namespace:
    """The result's ``run`` is the command's function."""
    parser = _Parser(prog="neopack", description=tr("cli.about"), epilog=tr("cli.exit_status"))
    parser.add_argument("--version", action="version", version=f"neopack {__version__}", help=tr("cli.version"))
    commands = parser.add_subparsers(metavar="COMMAND", required=True)
    chosen = next((word for word in words if word in _COMMANDS), None)
    for name, about in _COMMANDS.items():
        command = commands.add_parser(name, help=tr(about), description=tr(about))
        if name == chosen:
            module = importlib.import_module(f"neopack_core.cli.commands.{name}")
            command.set_defaults(run=getattr(module, name))
            getattr(module, f"declare_{name}")(command)
    joined: list[str] = []
    for word in words:  # --levels -/철제목 would be taken for two options
        is_levels = joined[-1:] == ["--levels"] and re.match(r"-(?:[/\\]|$)", word)
        joined.append(f"{joined.pop()}={word}" if is_levels else word)
    return parser.parse_args(joined or ["--help"])
