"""The program of the process that does one job. See _job.py for the other end.

It reads the request from standard input. On standard output it writes a line for each report of
progress, and last the outcome as a JSON list.
"""
import importlib
import json
import os
import pickle
import signal
import sys


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    channel = os.dup(1)
    os.dup2(2, 1)  # Whatever a library prints stays out of the channel.
    sys.path.append(os.path.dirname(__file__))
    core = importlib.import_module("_core")
    core.serve(channel)
    command, arguments, columns, images = pickle.load(sys.stdin.buffer)
    try:
        while columns:
            core.hold_column(*columns.pop(0))
        for name, descriptor in images.items():
            core.hold_image(name, descriptor)
        outcome = ["done", getattr(core, command)(*arguments) or ""]
    except core.InputError as error:
        outcome = ["refused", str(error)]
    except MemoryError:
        outcome = ["failed", "out of memory. Use a coarser mesh, less data or a larger machine."]
    except Exception as error:
        outcome = ["failed", str(error)]
    with os.fdopen(channel, "w") as stream:
        print(json.dumps(outcome), file=stream)


if __name__ == "__main__":
    main()
