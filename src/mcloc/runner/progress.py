"""Progress on stderr: a bar on a terminal or in a notebook, and a line now and then in a log."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager


@contextmanager
def progress_of(name: str, done: int, total: int, is_shown: bool) -> Iterator[Callable[[], None]]:
    """Yields the function to call after each of the `total` runs. `done` of them are stored already."""
    if not is_shown:
        yield lambda: None
        return
    if done:
        print(f"{name}: {done} of {total} runs are stored already", file=sys.stderr)
    if sys.stderr.isatty() or "ipykernel" in sys.modules:
        from rich import progress
        from rich.console import Console

        columns = (progress.BarColumn(), progress.MofNCompleteColumn(), progress.TimeRemainingColumn())
        title = progress.TextColumn("{task.description}", markup=False)
        with progress.Progress(title, *columns, console=Console(stderr=True), redirect_stdout=False) as bar:
            task = bar.add_task(name, total=total, completed=done)
            yield lambda: bar.advance(task)
        return

    def advance() -> None:
        nonlocal done
        done += 1
        if 10 * done // total > 10 * (done - 1) // total:
            print(f"{name}: {done} of {total} runs", file=sys.stderr, flush=True)

    yield advance
