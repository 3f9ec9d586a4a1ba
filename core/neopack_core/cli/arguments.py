"""The commands and their options. Each command's code is imported only when it runs, so that ``--help`` is quick."""

import argparse
from pathlib import Path
from typing import Any, NoReturn

from neopack_core import __version__, clock
from neopack_core.findings import Refusal
from neopack_core.messages import LANGUAGES, Message, tr


class _Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        super().__init__(add_help=False, allow_abbrev=False, **settings)
        self._positionals.title, self._optionals.title = tr("cli.arguments"), tr("cli.options")
        self.add_argument("-h", "--help", action="help", help=tr("cli.help"))
        self.add_argument("--json", action="store_true", default=argparse.SUPPRESS, help=tr("cli.json"))
        self.add_argument("--lang", choices=LANGUAGES, default=argparse.SUPPRESS, help=tr("cli.lang"))

    def error(self, message: str) -> NoReturn:
        raise Refusal("usage", self.prog, Message("cli.usage", detail=message, command=self.prog))


def build_parser() -> argparse.ArgumentParser:
    """A command's ``run`` is ``module:function`` within this package."""
    parser = _Parser(prog="neopack", description=tr("cli.about"), epilog=tr("cli.exit_status"))
    parser.add_argument("--version", action="version", version=f"neopack {__version__}", help=tr("cli.version"))
    commands = parser.add_subparsers(metavar="COMMAND", required=True)

    def command(name: str, run: str, about: str) -> argparse.ArgumentParser:
        added = commands.add_parser(name, help=about, description=about)
        added.set_defaults(run=run)
        return added

    demo = command("demo", "practising:demo", tr("cli.demo"))
    demo.add_argument("directory", metavar="DIR", type=Path)

    keygen = command("keygen", "practising:keygen", tr("cli.keygen"))
    keygen.add_argument("directory", metavar="DIR", type=Path)

    _add_sources(command("check", "packing:check", tr("cli.check")))

    pack = command("pack", "packing:pack", tr("cli.pack"))
    _add_sources(pack)
    _add_pack_options(pack)

    verify = command("verify", "reading:verify", tr("cli.verify"))
    verify.add_argument("path", metavar="PATH", type=Path, help=tr("cli.path"))
    verify.add_argument("--settings", metavar="FILE", type=Path, help=tr("cli.settings"))

    show = command("show", "reading:show", tr("cli.show"))
    show.add_argument("path", metavar="PATH", type=Path, help=tr("cli.path"))
    show.add_argument("--settings", metavar="FILE", type=Path, help=tr("cli.settings"))

    extract = command("extract", "reading:extract", tr("cli.extract"))
    extract.add_argument("path", metavar="PATH", type=Path, help=tr("cli.path"))
    extract.add_argument("--out", metavar="DIR", type=Path, required=True, help=tr("cli.out"))
    return parser


def _add_sources(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("sources", metavar="SOURCE", type=Path, nargs="+", help=tr("cli.sources"))
    parser.add_argument("--settings", metavar="FILE", type=Path, required=True, help=tr("cli.settings"))
    parser.add_argument("--only", metavar="ID", action="append", default=[], help=tr("cli.only"))


def _add_pack_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--out", metavar="DIR", type=Path, required=True, help=tr("cli.out"))
    parser.add_argument("--year", metavar="Y", type=int, default=clock.now().year, help=tr("cli.year"))
    parser.add_argument("--round", metavar="N", type=int, default=0, help=tr("cli.round"))
    parser.add_argument("--capacity", metavar="SIZE", default="dvd", help=tr("cli.capacity"))
    parser.add_argument("--fill", metavar="PERCENT", type=_percent, default=100, help=tr("cli.fill"))
    parser.add_argument("--keep-order", action="store_true", help=tr("cli.keep_order"))
    parser.add_argument("--skip-invalid", action="store_true", help=tr("cli.skip_invalid"))
    parser.add_argument("--no-pdfa", action="store_true", help=tr("cli.no_pdfa"))
    parser.add_argument("--no-verify", action="store_true", help=tr("cli.no_verify"))


def _percent(text: str) -> float:
    return float(text.removesuffix("%"))
