"""What every store raises."""

from rfifo.errors import UserError


class StoreFailed(UserError):
    def __init__(self, address: str, cause: object) -> None:
        super().__init__(f"The archive at {address} can't be used: {cause}")
