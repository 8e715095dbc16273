from nx_commscores._core.runtime.interpreting import Interpreter

# Small graphs would run uncompiled at first, and leave the compiled kernels untested.
# test_first_call.py tests that way, in processes of its own.
Interpreter.max_seconds = 0
