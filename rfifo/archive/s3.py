"""An archive on S3. The usual AWS_ variables give the credentials, the region and any other endpoint."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta
from urllib.parse import urlsplit

from obstore.exceptions import AlreadyExistsError, BaseError
from obstore.store import S3Store

from rfifo.archive.errors import StoreFailed
from rfifo.errors import UserError


class Bucket:
    def __init__(self, address: str) -> None:
        parts = urlsplit(address)
        if not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9._-]+", parts.netloc) or parts.query or parts.fragment:
            # The address is not repeated, since people put passwords in it.
            raise UserError(
                "An archive on S3 must look like s3://BUCKET/PREFIX. Give credentials in AWS_ACCESS_KEY_ID "
                "and AWS_SECRET_ACCESS_KEY, and a server of your own in AWS_ENDPOINT_URL."
            )
        self.address = address
        endpoint = os.environ.get("AWS_ENDPOINT_URL") or os.environ.get("AWS_ENDPOINT") or ""
        with self._failures():
            self._store = S3Store(
                parts.netloc,
                prefix=parts.path.strip("/") or None,
                client_options={"allow_http": endpoint.startswith("http://")},
                # The service tries again by itself, and a command should not keep its user waiting.
                retry_config={"max_retries": 3, "retry_timeout": timedelta(seconds=20)},
            )

    def create(self, path: str, content: bytes) -> bool:
        with self._failures():
            try:
                self._store.put(path, content, mode="create", use_multipart=False)
            except AlreadyExistsError:
                return False
        return True

    def read(self, path: str) -> bytes | None:
        with self._failures():
            try:
                return bytes(self._store.get(path).bytes())
            except FileNotFoundError:
                return None

    def names_in(self, folder: str) -> list[str]:
        with self._failures():
            listing = self._store.list_with_delimiter(folder or None)
        paths = [*listing["common_prefixes"], *(each["path"] for each in listing["objects"])]
        return sorted(path.rpartition("/")[2] for path in paths)

    @contextmanager
    def _failures(self) -> Iterator[None]:
        try:
            yield
        except (BaseError, OSError, ValueError) as error:
            raise StoreFailed(self.address, _cause_of(error)) from error


def _cause_of(error: Exception) -> str:
    """The server's own words, if it answered. The library adds a long trace for programmers."""
    text = str(error).partition("\n\nDebug source")[0]
    answer = re.search(r"<Code>(.*?)</Code>\s*<Message>(.*?)</Message>", text)
    return ": ".join(answer.groups()) if answer else " ".join(text.split())
