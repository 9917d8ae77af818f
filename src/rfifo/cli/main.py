"""Puts the commands together, and turns a user's mistake into a message."""

import sys

import typer

from rfifo.cli.audit import audit
from rfifo.cli.demo import demo
from rfifo.cli.output import err
from rfifo.cli.plan import plan
from rfifo.cli.replay import replay
from rfifo.cli.serve import serve, token
from rfifo.cli.simulate import simulate
from rfifo.cli.trace import trace
from rfifo.errors import UserError

app = typer.Typer(
    help="An airport ride-hail queue that needs no penalty for declining a trip.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)


app.command()(serve)
app.command()(demo)
app.command()(plan)
app.command()(token)
app.command()(trace)
app.command()(replay)
app.command()(audit)
app.command()(simulate)


def main() -> None:
    try:
        app()
    except UserError as error:
        err.print(f"Error: {error}")
        sys.exit(2)
