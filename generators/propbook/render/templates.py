"""The Jinja environment that the PDF and the site share. Everything is escaped unless it is marked as ours."""

import time
import traceback
from base64 import b64encode
from dataclasses import replace
from functools import lru_cache

from jinja2 import ChoiceLoader, Environment, FileSystemLoader, FunctionLoader, PrefixLoader, StrictUndefined
from jinja2.exceptions import TemplateSyntaxError
from jinja2.sandbox import ImmutableSandboxedEnvironment
from markupsafe import Markup

from propbook.core import limits
from propbook.core.errors import InputError, Location, Problem
from propbook.core.housestyle import Override
from propbook.core.richtext import Rich, anchor, plain, to_html
from propbook.core.rounding import localized
from propbook.core.shipped import TEMPLATES
from propbook.core.version import VERSION
from propbook.render.budget import OverBudgetError, budget

_MOST_REPEATS = 10_000


def _unlinked(text: Rich) -> Markup:
    """For text that stands inside a link."""
    return Markup(to_html(tuple(replace(run, link="") for run in text)))


def _embedded(picture: tuple[str, bytes]) -> str:
    return f"data:{picture[0]};base64,{b64encode(picture[1]).decode()}"


class _Sandbox(ImmutableSandboxedEnvironment):
    """A user's template may read the book, and do nothing else; nor may its arithmetic run away."""

    intercepted_binops = frozenset(["*", "**"])

    def call_binop(self, context: object, operator: str, left: object, right: object) -> object:
        if operator == "**" or any(isinstance(side, int) and abs(side) > _MOST_REPEATS for side in (left, right)):
            raise OverflowError("powers and large multiples are not allowed in a template")
        return self.binop_table[operator](left, right)


@lru_cache(maxsize=4)
def _environment(overrides: tuple[Override, ...] = ()) -> Environment:
    """An override can extend the template that it replaces, as `default/NAME`."""
    shipped, own = FileSystemLoader(TEMPLATES), {each.name: (each.text, each.file, None) for each in overrides}
    loader = ChoiceLoader([FunctionLoader(own.get), PrefixLoader({"default": shipped}), shipped])
    kind = _Sandbox if overrides else Environment
    env = kind(loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)
    env.filters |= {"rich": lambda text: Markup(to_html(text)), "unlinked": _unlinked, "embedded": _embedded}
    env.filters |= {"plain": plain, "anchor": anchor, "localized": localized}
    env.globals["version"] = VERSION
    return env


def _overridden(template: str, overrides: tuple[Override, ...], values: dict[str, object]) -> str:
    """The page, within a budget that grows with what the shipped templates need for it. Watching is slow itself."""
    start = time.thread_time()
    usual = len(_environment().get_template(template).render(**values))
    seconds = limits.TEMPLATE_SECONDS + 30 * (time.thread_time() - start)
    with budget(seconds, limits.TEMPLATE_MEMORY + 30 * usual, {each.file for each in overrides}):
        page = _environment(overrides).get_template(template).render(**values)
    if len(page) > (most := limits.TEMPLATE_CHARACTERS + 3 * usual):
        raise OverBudgetError(f"more than {most:,} characters")
    return page


def render(template: str, overrides: tuple[Override, ...] = (), /, **values: object) -> str:
    """A template's text. Raises InputError, at its line, if one of the `overrides` fails or runs away."""
    own = tuple(each for each in overrides if each.name.partition("/")[0] == template.partition("/")[0])
    if not own:
        return _environment().get_template(template).render(**values)
    try:
        return _overridden(template, own, values)
    except Exception as error:
        lines = {each.file: each.text.split("\n") for each in own}
        places = [(frame.filename, frame.lineno or 1) for frame in traceback.extract_tb(error.__traceback__)]
        places += [(error.filename or "", error.lineno)] if isinstance(error, TemplateSyntaxError) else []
        message = f"this template fails: {getattr(error, 'message', None) or error}"
        if isinstance(error, OverBudgetError):
            message = f"this template takes {error} for one page, the limit. Look for a loop or a text that runs away."
            places.insert(0, (next((each for each in own if each.name == template), own[0]).file, 1))
        for file, line in reversed(places):
            if file in lines:
                raise InputError(
                    Problem(message, Location(file, line, 1, "".join(lines[file][line - 1 : line])))
                ) from None
        raise


def macro(template: str, name: str, *arguments: object) -> Markup:
    return Markup(getattr(_environment().get_template(template).module, name)(*arguments))
