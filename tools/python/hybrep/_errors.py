from typing import Any


class HybrepError(Exception):
    """The command did not do its work. The message names the place and the cause."""


class GeometryLostError(HybrepError):
    """The work was done and any output written, but geometry is missing from it.

    `result` is what the call returns with `allow_loss=True`.
    """

    def __init__(self, message: str, result: dict[str, Any]) -> None:
        # An exception is pickled as its arguments, as when it comes from a cluster.
        super().__init__(message, result)
        self.result = result

    def __str__(self) -> str:
        return str(self.args[0])
