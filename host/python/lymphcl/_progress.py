"""The progress bar."""

import math
import shutil
import sys
from typing import Any

from ._library import Progress


def has_watcher() -> bool:
    """Whether standard error leads to a terminal or a notebook."""
    is_notebook = type(sys.stderr).__module__.startswith("ipykernel")
    return is_notebook or (hasattr(sys.stderr, "isatty") and sys.stderr.isatty())


class Bar:
    """It is plain text, which every kind of notebook shows without an extension."""

    def __init__(self) -> None:
        from tqdm import tqdm

        self._bar: Any = tqdm(
            total=1,
            leave=False,
            # tqdm would show nothing in a terminal that does not know its size.
            ncols=min(shutil.get_terminal_size().columns or 80, 100) - 1,
            nrows=24,
            bar_format="{desc} {percentage:3.0f} %|{bar}|{postfix}",
            desc="starting",
        )

    def show(self, progress: Progress | None) -> None:
        """Until the first progress comes, the device is being readied."""
        if progress is not None and progress.seconds > 0:
            is_fit = progress.members == 0
            notes = [
                f"beta {progress.beta:.2g}" if is_fit else f"{progress.finished}/{progress.members}"
            ]
            if math.isfinite(progress.seconds_left):
                notes.append(self._bar.format_interval(progress.seconds_left) + " left")
            self._bar.desc = (
                "verifying" if progress.is_verifying else "fitting" if is_fit else "running"
            )
            self._bar.n = min(progress.fraction, 1)
            self._bar.set_postfix_str(", ".join(notes), refresh=False)
        self._bar.refresh()

    def close(self) -> None:
        self._bar.close()
