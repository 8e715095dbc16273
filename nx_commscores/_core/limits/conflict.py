"""Define the error for demands that cannot all be met."""

from typing import Any

from numpy.typing import NDArray


class ConflictError(ValueError):
    """The message has `{nodes}` where the nodes' names belong, as the core knows no names."""

    def __init__(self, message: str, nodes: NDArray[Any]) -> None:
        super().__init__(message, nodes)
        self.message, self.nodes = message, nodes
