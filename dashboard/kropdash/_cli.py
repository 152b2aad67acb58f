"""The `krop` command."""

import click

import kropcore


class _ServeByDefault(click.Group):
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        if not args or (args[0].startswith("-") and args[0] not in ("--help", "-h", "--version")):
            args = ["serve", *args]
        return super().parse_args(ctx, args)


@click.group(cls=_ServeByDefault, context_settings={"help_option_names": ["-h", "--help"], "show_default": True})
@click.version_option(kropcore.__version__, prog_name="krop")
def main() -> None:
    """Vector-symbolic memory with O(N log N) clean-up. With no command, it runs `serve`."""


@main.command()
@click.option("--port", default=5006, type=click.IntRange(1, 65535), help="The port to listen on.")
@click.option("--no-browser", is_flag=True, help="Do not open a browser.")
def serve(port: int, no_browser: bool) -> None:
    """Open the dashboard."""
    from . import _server

    _server.serve(port, browser=not no_browser)
