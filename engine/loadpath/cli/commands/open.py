import click

from loadpath.cli.command import Command


@click.command(cls=Command)
@click.argument("building", default="")
@click.option("--port", type=click.IntRange(0, 65535), help="Listen on this port, and not on any free one.")
@click.option("--no-browser", is_flag=True, help="Only print the address.")
def command(building: str, port: int | None, no_browser: bool) -> None:
    """Open a building in your browser: forms, live results and their working.

    With no BUILDING it offers the files of this folder, starters and examples. Nothing leaves this
    machine. Stop it with Ctrl-C; unsaved edits are kept for the next time.
    """
    import threading
    import webbrowser

    from loadpath.workbench.desk import Desk
    from loadpath.workbench.server import Workbench

    workbench = Workbench(Desk(building, tidies=True), port)
    click.echo(workbench.address)
    if not no_browser:
        threading.Thread(target=webbrowser.open, args=[workbench.address], daemon=True).start()
    workbench.run()
