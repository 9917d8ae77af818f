"""The service and the commands in the tests' own process, which saves seconds of imports for each."""

import io
import os
import sys
import threading
from contextlib import redirect_stderr, redirect_stdout
from subprocess import CompletedProcess
from unittest.mock import patch

import pytest
import uvicorn

from rfifo.cli.main import main
from rfifo.config.settings.serve import Settings
from rfifo.dispatch.store.connection.address import Address
from rfifo.service.app import create_app
from tests.support.programs import environment
from tests.support.service import ServiceApi, as_variables
from tests.support.waiting import until


class InProcessService(ServiceApi):
    """The application under uvicorn in a thread, since streams need a real server. Keywords are settings."""

    def __init__(self, redis_url, **settings):
        super().__init__(settings)
        with _variables(**as_variables({"redis_url": redis_url, **settings})):
            loaded = Settings.load()
        config = uvicorn.Config(
            create_app(loaded, Address.parse(redis_url)),
            port=self.port,
            lifespan="on",
            ws="none",
            log_config=None,
            timeout_keep_alive=loaded.keep_alive_seconds,
            timeout_graceful_shutdown=1,
        )
        self._server = uvicorn.Server(config)
        self._thread = threading.Thread(target=self._server.run, daemon=True)

    def __enter__(self):
        self._thread.start()
        until(self.is_ready)
        return self

    def __exit__(self, *_):
        self.http.close()
        self._server.should_exit = True
        self._thread.join()


def rfifo(*arguments, **variables):
    """Runs a command to its end. Keyword arguments are environment variables."""
    command, out, err = ["rfifo", *map(str, arguments)], io.StringIO(), io.StringIO()
    with (
        _variables(**variables),
        patch.object(sys, "argv", command),
        redirect_stdout(out),
        redirect_stderr(err),
        pytest.raises(SystemExit) as ended,
    ):
        main()
    return CompletedProcess(command, ended.value.code, out.getvalue(), err.getvalue())


def _variables(**variables):
    return patch.dict(os.environ, environment(**variables), clear=True)
