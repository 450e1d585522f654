"""The hooks that mkdocs.yml gives to MkDocs."""
import logging
import posixpath
import re
import shutil
from pathlib import Path
from typing import Any

LOG = logging.getLogger("mkdocs.hooks")


def on_env(env: Any, config: Any, files: Any) -> None:
    """Warns of broken anchors and of pages that are not listed, so that --strict fails on them.

    MkDocs calls this once every page has been turned into HTML.
    """
    pages = {file.url: file for file in files.documentation_pages()}
    docs = Path(config["docs_dir"])
    lists = {"README.md": (docs.parent / "README.md").read_text().replace("(docs/", "("),
             "docs/index.md": (docs / "index.md").read_text(),
             "mkdocs.yml": re.sub(r"(\S+\.md)", r"(\1)", Path(config.config_file_path).read_text())}
    for url, file in pages.items():
        for name, text in lists.items():
            if file.src_uri != "index.md" and f"({file.src_uri})" not in text:
                LOG.warning("%s is not listed in %s", file.src_uri, name)
        for path, anchor in re.findall(r'href="([^":#]*)#([^"]+)"', file.page.content):
            target = posixpath.normpath(posixpath.join(posixpath.dirname(url), path))
            linked = pages.get(target if path else url)
            if linked and f'id="{anchor}"' not in linked.page.content:
                LOG.warning("%s links to #%s, which is not in %s", file.src_uri, anchor,
                            linked.src_uri)


def on_post_build(config: Any) -> None:
    """Supplies two scripts that Debian 12's theme loads but lacks.

    The menus need jQuery, which it ships under another name. theme_extra.js would style the
    tables, which manual.css does.
    """
    site = Path(config["site_dir"])
    for name in re.findall(r'src="(js/jquery[^"]*)"', (site / "index.html").read_text()):
        if not (site / name).exists():
            shutil.copy(next(site.glob("js/jquery*.js")), site / name)
    (site / "js" / "theme_extra.js").touch()
