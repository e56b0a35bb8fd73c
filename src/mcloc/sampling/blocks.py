"""Working through lists of uneven length in blocks that fit the cache."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from mcloc.base.arrays import Ints


def blocks(count: Ints, size: int) -> Iterator[tuple[Ints, slice]]:
    """Groups of the rows that have entries, about `size` entries to a group, and the slice of those.

    Row i has `count[i]` entries, which follow those of row i - 1.
    """
    rows = np.flatnonzero(count)
    edges = np.append(0, np.cumsum(count[rows]))
    cuts = np.searchsorted(edges, np.arange(0, edges[-1], max(size, 1)))
    for first, end in pairwise(np.union1d(cuts, [len(rows)])):
        yield rows[first:end], slice(edges[first], edges[end])
