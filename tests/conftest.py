from nx_commscores._core.runtime.interpreting import Interpreter


def pytest_addoption(parser):
    parser.addoption(
        "--uncompiled",
        action="store_true",
        help="let small graphs run uncompiled at first, as they do for users",
    )


def pytest_configure(config):
    # Small graphs would run uncompiled at first, and leave the compiled kernels untested.
    # test_first_call.py tests that way, in processes of its own.
    if not config.getoption("uncompiled"):
        Interpreter.max_seconds = 0
