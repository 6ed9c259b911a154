"""Where the `pmsched` program starts. It imports nothing slow before Ctrl-C is safe."""

import os
import signal


def start() -> None:
    # No matrix product here is large enough to repay BLAS threads, and they would break `--threads`.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # A KeyboardInterrupt in a library's import may come out as any error, so until then Ctrl-C just ends the process.
    handler = signal.getsignal(signal.SIGINT)
    if handler is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    from pmsched.cli.main import main

    signal.signal(signal.SIGINT, handler)
    main()


if __name__ == "__main__":
    start()
