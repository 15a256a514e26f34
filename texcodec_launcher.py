"""Start the `texcodec` program.

It lies outside the package so that it runs before any of that loads. Until the program can handle
Ctrl-C, that ends it at once and with no traceback.
"""

import signal


def main() -> None:
    usual = signal.getsignal(signal.SIGINT)
    if usual is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    from texcodec.cli import main as program

    signal.signal(signal.SIGINT, usual)
    program.main()
