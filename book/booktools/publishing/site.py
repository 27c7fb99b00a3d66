"""The Sphinx extension that runs the notebooks and dresses them for the website."""

from html import escape
from pathlib import Path
from typing import Any

import nbformat

import replicator as rp
from booktools.publishing import address, links
from booktools.publishing.article import write_article
from booktools.publishing.execute import NotebookError
from booktools.publishing.figures import draw_meanwhile, write_curves, write_figures
from booktools.publishing.markup import notebook_to_myst, to_myst
from booktools.publishing.outputs import Outputs
from booktools.publishing.pages import pages
from booktools.publishing.scripts import add_scripts
from booktools.publishing.stamp import write_downloads
from booktools.running import scopes, settings

_DESCRIPTION = (
    "Who survives when many species compete at random? A book that teaches the replicator model, "
    "and recomputes and tests a paper's surprising answer."
)
_FOOTER = (
    "<p>Text and code are under the MIT licence. To cite: The replicator contributors (2026), "
    "<i>replicator: survival and extinction in the replicator model, re-examined</i>, version "
    f"{rp.__version__}. Please cite Bouzat and Zanette's paper too.</p>"
)


def _configure(app: Any, config: Any) -> None:
    theme = config.html_theme_options
    theme["announcement"] = settings.size_notice()
    theme["navbar_persistent"] = []  # Otherwise there are two search boxes.
    theme["logo"] = {"text": "Who survives?", "alt_text": ""}
    theme["footer_content_items"] = ["extra-footer.html"]
    theme["extra_footer"] = _FOOTER
    config.repository_address = address.repository(theme.get("repository_url") or "")
    # When this value changes, Sphinx reads every page again and not only the edited ones.
    config.made_by += f" {config.repository_address}"
    theme["repository_url"] = ""
    if address.is_on_the_web(config.repository_address):
        theme["repository_url"] = config.repository_address
        theme["use_repository_button"] = True
        theme["launch_buttons"] |= {
            "binderhub_url": "https://mybinder.org",
            "notebook_interface": "jupyterlab",
        }
    if address.site_of(config.repository_address):  # Colab opens notebooks from GitHub alone.
        theme["launch_buttons"]["colab_url"] = "https://colab.research.google.com"


def _address(app: Any) -> str:
    return app.config.repository_address


def _describe(app: Any, page: str, template: str, context: Any, doctree: Any) -> None:
    """Give search engines and shared links a title, a description and a picture."""
    picture = "_static/headline.png"
    site = address.site_of(_address(app))
    title = app.env.titles[page].astext() if page in app.env.titles else app.config.html_title
    tags = [
        ("name", "description", _DESCRIPTION),
        ("name", "twitter:card", "summary_large_image"),
        ("property", "og:title", title),
        ("property", "og:description", _DESCRIPTION),
        ("property", "og:image", site + picture if site else context["pathto"](picture, True)),
    ]
    lines = [f'<meta {key}="{name}" content="{escape(text)}">' for key, name, text in tags]
    context["metatags"] = "\n".join([context.get("metatags", ""), *lines])


def _drop_thebe(app: Any, page: str, template: str, context: Any, doctree: Any) -> None:
    """Remove the in-page kernel's scripts, which are always added, unused, and raise an error."""
    scripts = context.get("script_files", [])
    scripts[:] = [s for s in scripts if "thebe" not in f"{s.filename} {s.attributes}".lower()]


def _pages_to_rewrite(app: Any, env: Any) -> list[str]:
    """Ask for all pages if a title, target, term or style has changed, as any page may show it."""
    shared = scopes.digest(
        [
            sorted((page, title.astext()) for page, title in env.titles.items()),
            sorted(env.domains["std"].anonlabels.items()),
            sorted(links.glossary(env).items()),
            sorted(env.domains["py"].objects),
            [file.read_bytes() for file in sorted(Path(app.srcdir).glob("book/_static/**/*.*"))],
        ]
    )
    is_same, env.shared_by_pages = shared == getattr(env, "shared_by_pages", None), shared
    return [] if is_same else sorted(env.found_docs)


def setup(app: Any) -> dict[str, Any]:
    """Connect the steps of the build."""
    outputs = Outputs(Path(app.srcdir))

    def run_notebooks(app: Any) -> None:
        root = Path(app.srcdir)
        try:
            ran = outputs.update(path for path in pages(root) if path.suffix == ".ipynb")
        except NotebookError as error:  # Sphinx would bury it under a traceback of its own.
            raise SystemExit(str(error)) from None
        if root / "book/figures.ipynb" in ran and app.builder.name == "html":
            draw_meanwhile(root)

    def changed_pages(app: Any, env: Any, *_: Any) -> list[str]:
        """Sphinx goes by dates, and so would miss new outputs, or an older copy put back."""
        stamps = {env.path2doc(str(path)): outputs.stamp(path) for path in pages(Path(app.srcdir))}
        before, env.page_stamps = getattr(env, "page_stamps", {}), stamps
        return [page for page, stamp in stamps.items() if stamp != before.get(page)]

    def translate(app: Any, page: str, source: list[str]) -> None:
        if str(app.env.doc2path(page)).endswith(".ipynb"):
            notebook = nbformat.reads(source[0], as_version=4)
            outputs.fill_in(notebook)
            notebook_to_myst(notebook)
            source[0] = nbformat.writes(notebook)
        else:
            source[0] = to_myst(address.with_address(source[0], _address(app)))

    def write_files(app: Any, error: Exception | None) -> None:
        """Write what the site offers for download."""
        if error or app.builder.name != "html":
            return
        root, site = Path(app.srcdir), Path(app.outdir)
        write_downloads(root, site / "_sources", _address(app), outputs)
        if "book/figures" in app.env.found_docs:
            write_figures(root, site / "figures")
            write_curves(root, site / "_static/live")
            write_article(root, site, _address(app))

    app.add_config_value("made_by", f"{outputs.fingerprint} {outputs.size}", "env")
    app.add_config_value("repository_address", "", "")
    app.connect("config-inited", _configure)
    app.connect("builder-inited", run_notebooks)
    app.connect("env-get-outdated", changed_pages)
    app.connect("source-read", translate)
    app.connect("env-updated", _pages_to_rewrite)
    app.connect("doctree-resolved", links.link_terms)
    app.connect("doctree-resolved", links.link_names)
    app.connect("html-page-context", _describe)
    app.connect("html-page-context", add_scripts)
    app.connect("html-page-context", _drop_thebe, priority=900)
    app.connect("build-finished", write_files)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
