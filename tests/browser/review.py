"""What every screen must pass: it speaks a chemist's language, and axe finds nothing serious on it."""

import re

from tests.support.server import ROOT

AXE = ROOT / "tests/clients/node_modules/axe-core/axe.min.js"

API_WORD = re.compile(
    r"""\b[a-z][a-z0-9]*(?:_[a-z0-9]+)+\b           # snake_case
    | \b[a-z]{2,}(?:\.(?:[a-z]{2,}|\d+))+\b         # a dotted name
    | \$\.\w+ | \w+\[\d+\] | /v1/\w+ | `\w+`        # a path, or code
    | \b(?:null|undefined|NaN|JSON)\b | \[object""",
    re.VERBOSE,
)
FILE_OR_DOI = re.compile(r"\S+\.(?:xlsx?|ods|csv|tsv|txt|dat|inc|xml|html)\b|\b10\.\d{4,}/\S+", re.IGNORECASE)

# Folded or not, and with labels and help. Commands, decks and the cells of a user's sheet are not the page's words.
TEXTS = """() => {
    const others = "pre, textarea, datalist, script, style, noscript, .js-plotly-plot, table.sheet td:not(.remark)";
    const said = ["aria-description", "aria-label", "placeholder", "title"];
    return [...document.body.querySelectorAll("*")].flatMap((element) => [
        ...(element.matches(others) ? [] : [...element.childNodes].filter((node) => node.nodeType === Node.TEXT_NODE))
            .map((node) => node.data),
        ...(element.matches(".menu") ? [] : said.map((name) => element.getAttribute(name) ?? "")),
    ]).filter((text) => text.trim());
}"""
# All that can be read without unfolding anything, in inputs and plots too, but for the user's own sheet.
TEXTS_IN_SIGHT = """() => [...document.body.querySelectorAll("*")]
    .filter((element) => element.checkVisibility() && !element.closest("table.sheet, option"))
    .flatMap((element) => [
        ...[...element.childNodes].filter((node) => node.nodeType === Node.TEXT_NODE).map((node) => node.data),
        element.selectedOptions?.[0]?.text ?? (element.matches("input") ? element.value || element.placeholder : ""),
    ])"""
VIOLATIONS = """async () => {
    const page = { exclude: [".js-plotly-plot svg", "iframe"] };
    const { violations } = await axe.run(page, { resultTypes: ["violations"], preload: false, selectors: false });
    return violations
        .filter(({ impact }) => ["serious", "critical"].includes(impact))
        .map(({ id, nodes }) => `${id}, ${nodes.length} times: ${nodes[0].html} ${nodes[0].failureSummary}`);
}"""


def api_words(texts, own_names):
    """Each with the text that it stands in."""
    found = {}
    for text in texts:
        words = API_WORD.findall(FILE_OR_DOI.sub("", text))
        found |= {word: text for word in words if not any(word in name for name in own_names)}
    return found


def serious_violations(page):
    if not page.evaluate("'axe' in window"):
        page.evaluate(AXE.read_text(encoding="utf-8"))
    return page.evaluate(VIOLATIONS)
