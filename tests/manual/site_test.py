"""The manual builds as a searchable site that needs no network, and a broken one does not."""
import json
import re
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


class Site(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)
        self.site = self.folder / "site"

    def build(self, source):
        return subprocess.run([sys.executable, "-B", "-m", "mkdocs", "build", "--strict",
                               "--site-dir", self.site], cwd=source, text=True,
                              stdout=subprocess.PIPE, stderr=subprocess.STDOUT)

    def test_every_page_is_searchable_and_loads_only_its_own_files(self):
        done = self.build(ROOT)
        self.assertEqual(done.returncode, 0, done.stdout)
        index = json.loads((self.site / "search/search_index.json").read_text())
        indexed = {entry["location"] for entry in index["docs"]}
        for source in (ROOT / "docs").rglob("*.md"):
            name = source.relative_to(ROOT / "docs").with_suffix(".html")
            self.assertIn(str(name), indexed)
            page = self.site / name
            html = re.sub(r"<!--.*?-->", "", page.read_text(), flags=re.S)
            for loaded in re.findall(r'<(?:script|img|link)\b[^>]*\b(?:src|href)="([^"]+)"', html):
                self.assertTrue((page.parent / loaded).is_file(), f"{name} loads {loaded}")

    def test_broken_links_and_unlisted_pages_fail(self):
        (self.folder / "docs").mkdir()
        (self.folder / "README.md").write_text("")
        (self.folder / "docs/index.md").write_text("# Home\n[a](stray.md#absent) [b](gone.md)")
        (self.folder / "docs/stray.md").write_text("# Stray\n[c](index.md#home)")
        shutil.copy(ROOT / "scripts/manual_hooks.py", self.folder)
        (self.folder / "mkdocs.yml").write_text(
            "site_name: a\nuse_directory_urls: false\nhooks: [manual_hooks.py]\n")
        done = self.build(self.folder)
        self.assertNotEqual(done.returncode, 0)
        for fault in ("#absent", "gone.md", "stray.md is not listed in mkdocs.yml"):
            self.assertIn(fault, done.stdout)
        self.assertNotIn("#home", done.stdout)


if __name__ == "__main__":
    unittest.main()
