"""Tell the backend that a call came through the priority, and not because it was asked for.

NetworkX does not say so. But it consults `should_run` only in that case, and then makes the call at
once, on the same thread. So `should_run` sets this flag, and the call clears it when it ends.
"""

from contextvars import ContextVar

may_hand_back = ContextVar("may_hand_back", default=False)  # to NetworkX, if the call fails
