r"""The plain Markdown in which the book is written, and its translation into the site's MyST.

Each form reads well in any viewer, and gains the site's numbering and styling when translated:

========== ===============================================================
target     ``<a id="name"></a>``, in a paragraph of its own
equation   a target ``eq-name``, then ``$$ ... \tag{5} $$``
caption    a target ``fig-name``, then ``**Plot 3.** ...`` or ``**Figure 3.** ...``
exercise   a target ``ex-name``, then ``**Exercise 4.** ...``
box        a block quote whose first line is a bold title
solution   ``<details>`` with a ``<summary>``
link       ``[text](page.ipynb#name)``
file       ``[text](../_build/html/article.pdf)``, for one that the build writes
========== ===============================================================
"""

import re
from html import escape

from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell

from booktools.running.cells import TITLE

TARGET = re.compile(r'<a id="(?P<name>[\w-]+)"></a>\s+')
EQUATION = re.compile(TARGET.pattern + r"\$\$(?P<body>[^$]*?)\\tag\{(?P<number>\w*)\} \$\$")
CAPTION = re.compile(TARGET.pattern + r"\*\*(?P<kind>Plot|Figure) (?P<number>\w+)\.\*\* ")
EXERCISE = re.compile(TARGET.pattern + r"\*\*Exercise (?P<number>\d+)\.\*\* ")
LINK = re.compile(
    r"\[(?P<text>[^\[\]]+)\]"
    r'\((?P<path>[\w./-]*)#(?:cell-id=)?(?P<name>[\w-]+)(?: "(?P<title>[^"]*)")?\)'
)
_BUILT_FILE = re.compile(r"\[([^\[\]]+)\]\(((?:\.\./)+)_build/html/([\w./-]+)\)")
_BOX = re.compile(rf"(?:{TARGET.pattern})?^> \*\*(?P<title>.+)\*\*\n>(?P<body>(?:\n>.*)+)", re.M)
_SOLUTION = re.compile(r"<details>\s*<summary>(.*?)</summary>\s+(.*?)\s+</details>", re.S)
FENCE = re.compile(r"(^```.*?^```$)", re.M | re.S)


def _link(link: re.Match[str]) -> str:
    name = link["name"]
    if name.startswith("eq-"):
        return f"{{eq}}`{name}`"
    plain = f"[{link['text']}](#{name})"
    return f'<span title="{link["title"]}">{plain}</span>' if link["title"] else plain


def _box(box: re.Match[str]) -> str:
    name = f":name: {box['name']}\n" if box["name"] else ""
    body = re.sub(r"^> ?", "", box["body"], flags=re.M)
    return f":::{{admonition}} {box['title']}\n{name}:class: finding\n{body}\n:::"


def to_myst(text: str) -> str:
    """Translate everything but captions, which belong to the cell above them."""
    fenced = iter(FENCE.findall(text))  # Code is lifted out, and put back as it was.
    prose = LINK.sub(_link, FENCE.sub("\0", text))
    prose = _BUILT_FILE.sub(r'<a class="reference" href="\2\3">\1</a>', prose)
    prose = EQUATION.sub(r"$$\g<body>$$ (\g<name>)", prose)
    prose = _BOX.sub(_box, prose)
    prose = _SOLUTION.sub(r"::::{dropdown} \1\n\2\n::::", prose)
    return re.sub("\0", lambda _: next(fenced), TARGET.sub(r"(\g<name>)=\n", prose))


def _as_prose(cell: NotebookNode) -> NotebookNode:
    """Turn a cell that shows nothing but Markdown into a part of the text."""
    if "remove-input" not in cell.metadata.get("tags", []):
        return cell
    texts = [output.get("data", {}).get("text/markdown") for output in cell.outputs]
    return new_markdown_cell("\n\n".join(texts)) if texts and all(texts) else cell


def _offer_phone_picture(output: NotebookNode, alt: str) -> None:
    """Let the browser choose between a figure's two layouts."""
    details, png = output.metadata.pop("image/png"), "data:image/png;base64,"
    narrow, wide = png + details["phone"], png + output.data["image/png"].strip()
    output.data = {
        "text/html": f'<picture><source media="(max-width: 540px)" srcset="{narrow}">'
        f'<img src="{wide}" alt="{escape(alt)}" '
        f'style="width:{details["width"]}px;max-width:100%"></picture>'
    }


def notebook_to_myst(notebook: NotebookNode) -> None:
    """Translate an executed notebook in place, joining each caption to its figure."""
    cells: list[NotebookNode] = []
    for cell in map(_as_prose, notebook.cells):
        if cell.cell_type == "markdown":
            if caption := CAPTION.match(cell.source):
                text, _, cell.source = cell.source[caption.start("kind") - 2 :].partition("\n\n")
                options = cells[-1].metadata.setdefault("mystnb", {})
                options["figure"] = {"name": caption["name"], "caption": to_myst(text)}
            cell.source = to_myst(cell.source)
        elif cell.source.startswith(TITLE):
            cell.source = cell.source.replace(TITLE, "# ", 1)
        if "hide-cell" in cell.metadata.get("tags", []):
            what = "the set-up" if cell.source.startswith("# Import") else "an experiment"
            prompts = {"code_prompt_show": f"Show {what}", "code_prompt_hide": f"Hide {what}"}
            cell.metadata.setdefault("mystnb", {}).update(prompts)
        for output in cell.get("outputs", []):
            if text := output.get("data", {}).get("text/markdown"):
                output.data["text/markdown"] = to_myst(text)
            if "phone" in output.get("metadata", {}).get("image/png", {}):
                alt = cell.metadata.get("mystnb", {}).get("image", {}).get("alt", "")
                _offer_phone_picture(output, alt)
        cells.append(cell)
    notebook.cells = cells
