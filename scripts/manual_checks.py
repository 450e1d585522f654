"""MkDocs hooks for what its own checks miss: broken anchors, and pages that are not listed.

Each fault is a warning, so `mkdocs build --strict` fails on it.
"""
import logging
import posixpath
import re
from pathlib import Path
from typing import Any

LOG = logging.getLogger("mkdocs.hooks")


def on_env(env: Any, config: Any, files: Any) -> None:
    """Runs once every page has been turned into HTML."""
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
