"""Markdown as HTML, with formulas as MathML, which browsers draw by themselves."""

import html
import re
from typing import ClassVar
from xml.etree.ElementTree import tostring

from latex2mathml.converter import convert_to_element
from mistune import HTMLRenderer
from nbconvert.filters.markdown_mistune import (
    IPythonRenderer,
    MarkdownWithMath,
    MathInlineParser,
)

# A dollar sign is money, and opens no formula, after an amount ("3 $") or a
# country's letters ("US$ 3"). It closes none before an amount or after a bracket
# opens ("($M)"). One that opens before an amount must be closed tightly ("$3x$").
OPENING = r"(?<![$\\\d])(?<!\d[ \u00a0](?=\$[\s.,;)]))\$(?!(?<=\w\$) ?\d)"
BODY = r"(?:\\.|[^$\\`])+?"
FROM_AMOUNT = rf"(?= ?\.?\d){BODY}(?:(?<!\s)(?!\$\w)|(?<=\s)(?=\$(?:$|\s+\D|[,;)])))"
FROM_OTHER = rf"(?! ?\.?\d){BODY}"
CLOSING = r"(?<![(\[])(?!(?<=\s[A-Z]{2})\$ \d)\$(?!\d)"
FORMULA = rf"(?s:{OPENING}(?P<math_inline_tex>{FROM_AMOUNT}|{FROM_OTHER}){CLOSING})"

TABLE = re.compile(r"^\|.*\n(?P<rule>\|[-:| ]+)$(?:\n\|.*)*", re.MULTILINE)
TIGHT_FORMULA = re.compile(r"\$(?![\s\d])[^$`]+(?<!\s)\$(?!\d)")


class MoneyAwareParser(MathInlineParser):
    SPECIFICATION: ClassVar[dict[str, str]] = {
        **MathInlineParser.SPECIFICATION,
        "inline_math_tex": FORMULA,
    }


def mathml(tex: str, display: str) -> str:
    # The converter knows the alignment only by its other name.
    tex = re.sub(r"\\(begin|end)\{aligned\}", r"\\\1{align*}", tex)
    try:
        formula = convert_to_element(tex, display=display)
    except Exception:  # noqa: BLE001 - its errors share no other base class.
        return f"<code>{html.escape(tex)}</code>"
    # Its tree mixes character references with bare text, such as the < of \text{a < b}.
    for node in formula.iter():
        node.text = html.unescape(node.text or "")
        if node.tag == "mtext":
            node.text = re.sub(r"\\([$%&#_{}])", r"\1", node.text)
    return tostring(formula, encoding="unicode", short_empty_elements=False)


class OfflineRenderer(IPythonRenderer):
    def inline_math(self, body: str) -> str:
        return mathml(body, "inline")

    def block_math(self, body: str) -> str:
        return mathml(body, "block")

    def latex_environment(self, name: str, body: str) -> str:
        return mathml(f"\\begin{{{name}}}{body}\\end{{{name}}}", "block")

    def image(self, text: str, url: str, title: str | None = None) -> str:
        # Pictures are embedded later, with those that are written as HTML.
        return HTMLRenderer.image(self, text, url, title)


def spell_out_bars(table: re.Match[str]) -> str:
    """The bars of $|x|$ would count as the borders of cells, and undo the table."""

    def spelled(formula: re.Match[str]) -> str:
        return re.sub(r"(?<!\\)\|", r"\\vert{}", formula[0])

    borders = table["rule"].count("|")
    return "\n".join(
        TIGHT_FORMULA.sub(spelled, row) if row.count("|") > borders else row
        for row in table[0].split("\n")
    )


def markdown(source: str) -> str:
    renderer = OfflineRenderer(escape=False, exclude_anchor_links=True)
    parser = MarkdownWithMath(renderer, inline=MoneyAwareParser(hard_wrap=False))
    return str(parser.render(TABLE.sub(spell_out_bars, source)))
