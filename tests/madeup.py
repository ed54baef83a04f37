"""A made-up language, which shows whether a reader's words went through the catalogue."""

import gettext
import re

from propbook.core.messages import Language

# Placeholders, formulas, mentions, tags and entities stay as they are.
_KEPT = re.compile(r"(\{\w+\}|%\(\w+\)s|\$[^$]*\$|\[[@=][^\]]*\]|<[^>]*>|&\w+;)")
_ACCENTS = str.maketrans("aeiouAEIOU", "áéíóúÁÉÍÓÚ")


class _Accented(gettext.NullTranslations):
    def gettext(self, message):
        pieces = _KEPT.split(message)
        return "".join(piece if number % 2 else piece.translate(_ACCENTS) for number, piece in enumerate(pieces))

    def ngettext(self, singular, plural, count):
        return self.gettext(singular if count == 1 else plural)


MADE_UP = Language(_Accented(), "fi")
"""English with an accent on every vowel, and Finnish lists."""


def english_in(text, own=""):
    """The runs of unaccented words in a text, but for words that a book's `own` files have too."""
    allowed = set(re.findall(r"[a-z]+", own.lower()))
    runs = re.findall(r"(?<![^\W\d])[A-Za-z]+(?:[ ,’-]+[A-Za-z]+)*(?![^\W\d])", text)
    words = {run: re.findall(r"[a-z]{3,}", run.lower()) for run in runs}
    return sorted(run for run in words if any(re.search("[aeiou]", w) and w not in allowed for w in words[run]))
