"""Starting the board, on this computer's own address."""

import contextlib
import secrets
import signal
import socket
import threading
import webbrowser
from collections.abc import Callable
from pathlib import Path

import uvicorn

from pmsched.board.app import build_app
from pmsched.board.desk import Desk
from pmsched.board.folder import WorkFolder
from pmsched.problem import InputError

_HOST = "127.0.0.1"


class BoardServer:
    """It listens at `address` once it is made, and answers during `run`."""

    def __init__(self, desk: Desk, port: int = 0) -> None:
        try:
            self._socket = socket.create_server((_HOST, port))
        except OSError as error:
            raise InputError(f"Port {port} cannot be used: {error.strerror}. --port 0 takes a free one.") from None
        # Or each answer's body would wait 40 ms for its headers to be acknowledged.
        self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        port, token = self._socket.getsockname()[1], secrets.token_urlsafe(24)
        self.address = f"http://{_HOST}:{port}/?token={token}"
        app = build_app(desk, token, port)
        config = uvicorn.Config(app, log_config=None, access_log=False, lifespan="off", ws="none", proxy_headers=False)
        self._server = uvicorn.Server(config)

    def run(self) -> None:
        self._server.run([self._socket])

    def end(self) -> None:
        self._server.should_exit = True


def serve(
    source: Path | None, *, port: int, folder: Path | None, opens_browser: bool, announce: Callable[[str, Path], None]
) -> None:
    """Run the board until Ctrl-C. `announce` is told its address, and where the work is kept."""
    with contextlib.closing(WorkFolder.claim(folder)) as claimed, contextlib.closing(Desk(claimed)) as desk:
        server = BoardServer(desk, port)
        if source is not None:
            _begin_with(desk, source)
        announce(server.address, claimed.path)
        if opens_browser:
            threading.Thread(target=webbrowser.open, args=(server.address,), daemon=True).start()
        signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that it too keeps a running search's best plan
        with contextlib.suppress(KeyboardInterrupt):
            server.run()


def _begin_with(desk: Desk, source: Path) -> None:
    """As if it were dropped. If the board has this very file already, the work goes on where it was."""
    try:
        file = desk.folder.keep(source.name, source.read_bytes())
    except OSError as error:
        raise InputError(f"{source} cannot be read: {error.strerror}.") from None
    if file not in desk.state.inputs.files.values():
        try:
            desk.add_files([file], "jobs")
        except InputError as error:
            raise InputError(desk.folder.without_paths(str(error))) from None
