"""Puts the commands together, and turns a user's mistake into a message."""

import sys
from typing import Annotated

import typer

from rfifo import __version__
from rfifo.cli.commands.audit import audit
from rfifo.cli.commands.demo import demo
from rfifo.cli.commands.export import export
from rfifo.cli.commands.plan import plan
from rfifo.cli.commands.recover import recover
from rfifo.cli.commands.replay import replay
from rfifo.cli.commands.serve import serve, token
from rfifo.cli.commands.simulate import simulate
from rfifo.cli.commands.trace import trace
from rfifo.cli.output import err
from rfifo.errors import UserError
from rfifo.stop_signals import stopping_cleanly

app = typer.Typer(
    help="An airport ride-hail queue that needs no penalty for declining a trip.",
    no_args_is_help=True,
    context_settings={"help_option_names": ["-h", "--help"]},
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(__version__)
        raise typer.Exit


@app.callback()
def _options(
    _: Annotated[bool, typer.Option("--version", callback=_print_version, help="Print the version.")] = False,
) -> None:
    pass


for _command in (serve, demo, plan, token, trace, replay, audit, export, simulate, recover):
    # A summary that is given is wrapped in the list of commands. Any other is cut off.
    app.command(short_help=(_command.__doc__ or "").partition("\n")[0])(_command)


def main() -> None:
    try:
        with stopping_cleanly():
            app()
    except UserError as error:
        err.print(f"Error: {error}")
        sys.exit(2)
