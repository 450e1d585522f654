"""The tutorials' tests are worth something only if a wrong page fails them."""
import os
import tempfile
import unittest

from tutorial import Mismatch, follow

RUN = "```sh\necho 'hole1: mean h 726.9 ± 36 W/m2K (95% bands)'\n```\n"


class Following(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        os.chdir(folder.name)

    def test_near_figures_pass(self):
        page = RUN + "```text\nhole1: mean h 730\n    ± 33 W/m2K ...\n```\nSo h is **727 ± 36**."
        self.assertIn("726.9", follow(page))

    def test_files_and_the_folder_carry_over(self):
        page = ("```sh\nmkdir a\ncd a\n```\nSave `b.toml`:\n```toml\nx = 1\n```\n"
                "Add to `b.toml`:\n```toml\ny = 2\n```\n```sh\ncat ../a/b.toml\n```\n")
        self.assertEqual(follow(page), "x = 1\n\ny = 2\n")

    def test_wrong_pages_fail(self):
        for wrong in ("```text\nhole1: mean h 800 ± 36 ...\n```",
                      "```text\nhole1: mean h 726.9 ± 18 ...\n```",
                      "```text\nhole2: mean h 726.9 ...\n```",
                      "So h is **727 ± 60**.",
                      "```sh\nfalse\n```",
                      "```sh\necho error: no\n```\n```text\nerror: no\n```",
                      "```sh\necho x = 1 >a.toml\n```\nIn `a.toml`:\n```toml\nx = 2\n```",
                      "```\nuntested\n```"):
            with self.subTest(wrong), self.assertRaises(Mismatch):
                follow(RUN + wrong)


if __name__ == "__main__":
    unittest.main()
