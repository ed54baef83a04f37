"""Divides a long list in prose into its entries, so that a page may break between them."""

import re

# A list of fewer characters than this, about eight lines, stays whole.
_SHORTEST_DIVIDED = 600
_MOST_ENTRIES_WHOLE = 8
_LIST = re.compile(r'<(ul|ol)(?: start="(\d+)")?>(.*)</\1>', re.DOTALL)


def _entries(html: str) -> list[str]:
    """The outermost `li` elements. The author's own angle brackets are escaped, so every tag is ours."""
    entries = []
    depth = start = 0
    for tag in re.finditer("</?li>", html):
        if tag[0] == "<li>":
            start = start if depth else tag.start()
            depth += 1
        else:
            depth -= 1
            if not depth:
                entries.append(html[start : tag.end()])
    return entries


def divided(html: str) -> list[str]:
    """A passage as a list for each entry if it is a long list, and otherwise whole. Entries keep their numbers."""
    match = _LIST.fullmatch(html)
    if not match:
        return [html]
    tag, first_number, content = match.groups()
    entries = _entries(content)
    if len(entries) <= _MOST_ENTRIES_WHOLE and len(re.sub("<[^>]*>", "", content)) < _SHORTEST_DIVIDED:
        return [html]
    lists = []
    for position, entry in enumerate(entries):
        kind = "list-goes-on" if position < len(entries) - 1 else ""
        before = int(first_number or 1) + position - 1
        lists.append(f'<{tag} class="{kind}" style="counter-reset:list-item {before}">{entry}</{tag}>')
    return lists
