"""The templates, with their filters, styles and script."""

import base64
import hashlib
from functools import cache
from importlib.resources import files
from typing import TYPE_CHECKING

from fairline.report import awards, phrases, spreads

if TYPE_CHECKING:
    from jinja2 import Environment, Template

_STYLES = ("page.css", "gantt.css", "legs.css", "limits.css", "bids.css", "print.css")
_SCRIPTS = ("rows.js", "details.js", "keyboard.js", "legs.js", "limits.js", "bids.js")


def template(name: str) -> "Template":
    return _environment().get_template(name)


@cache
def _environment() -> "Environment":
    import jinja2  # Here, so that `import fairline` stays quick.

    environment = jinja2.Environment(
        loader=jinja2.FunctionLoader(_asset),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(
        hours=phrases.hours, signed=phrases.signed, counted=phrases.counted, bound=phrases.bound
    )
    environment.filters.update(
        heading=spreads.heading, amount=spreads.amount_text, gap=spreads.gap_text, each=spreads.range_text
    )
    environment.filters.update(
        percent=awards.percent, headline=awards.headline, proof=awards.proof, limit=awards.inequity_limit_text
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    script = "\n".join(map(_asset, _SCRIPTS))
    environment.globals.update(
        style="\n".join(map(_asset, _STYLES)),
        script=script,
        # The page's security policy lets this script run, and no other.
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )
    return environment


def _asset(name: str) -> str:
    return (files("fairline.report") / "assets" / name).read_text(encoding="utf-8")
