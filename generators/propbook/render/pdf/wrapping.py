"""Shares a table's width among its columns of sentences, so that its rows take the fewest lines. Widths are in ems."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import permutations

from propbook.core.richtext import Rich
from propbook.render import fonts

_MOST_ROWS_TRIED = 150
_WIDEST_WORD = 14.0
# Kerning is left out of our widths, and might add this much.
_MARGIN = 1.01


def _word_widths(text: Rich) -> list[float]:
    widths = [0.0]
    for run in text:
        first, *others = (_MARGIN * fonts.run_width(replace(run, text=word)) for word in run.text.split(" "))
        widths[-1] += first
        widths += others
    return widths


class Wrapped:
    """One column's texts. It should be at `least` so wide, and needs at `most` so much."""

    def __init__(self, texts: Sequence[Rich], head: float) -> None:
        words, self._space = list(map(_word_widths, texts)), fonts.width(" ")
        self._tried = words[:: math.ceil(len(words) / _MOST_ROWS_TRIED)]
        self.least = min(_WIDEST_WORD, max(head, *map(max, words)))
        self.most = max(self.least, *(sum(each) + self._space * (len(each) - 1) for each in words))
        self._lines: dict[float, list[int]] = {}

    def lines(self, width: float) -> list[int]:
        if (width := round(width, 6)) not in self._lines:
            self._lines[width] = [self._count(words, width) for words in self._tried]
        return self._lines[width]

    def _count(self, words: Sequence[float], width: float) -> int:
        count, reached = 1, words[0]
        for word in words[1:]:
            reached += self._space + word
            if reached > width:
                count, reached = count + 1, word
        return count


def shared_out(room: float, columns: Sequence[Wrapped]) -> list[float]:
    """Starts from shares that follow the columns' needs, and moves width between them while that saves lines."""
    if (spare := room - sum(column.most for column in columns)) >= 0:
        return [column.most + spare / len(columns) for column in columns]
    needs = [(column.most - column.least) ** 0.7 for column in columns]
    spare = room - sum(column.least for column in columns)
    widths = [column.least + spare * need / sum(needs) for column, need in zip(columns, needs, strict=True)]

    def cost(trial: Sequence[float]) -> tuple[int, int]:
        counts = [column.lines(width) for column, width in zip(columns, trial, strict=True)]
        return sum(map(max, zip(*counts, strict=True))), sum(map(sum, counts))

    while True:
        trials = [
            [width + step * ((i == taker) - (i == giver)) for i, width in enumerate(widths)]
            for giver, taker in permutations(range(len(columns)), 2)
            for step in (0.5, 1, 1.5, 2, 3, 4, 6)
            if widths[giver] - step >= columns[giver].least
        ]
        if (best := min([widths, *trials], key=cost)) is widths:
            return widths
        widths = best
