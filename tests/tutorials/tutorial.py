"""Follows a tutorial of docs/tutorials/ in the current folder, as a reader would.

  tutorial.py PAGE.md      follows it in an empty temporary folder; `wallflux` must be on the PATH

What a fenced block means:

  sh, python   It is run. The folder and Python's variables carry over from block to block.
  text         What the block before it printed. `...` stands for anything, and a line that is
               indented by four spaces continues the one above. An `error:` is expected to end
               the command with status 2.
  toml, csv    The last file that the paragraph above names in backticks is written if that
               paragraph says "Save", and added to if it says "Add". Otherwise the file must
               already hold these lines.

Figures in bold in the prose must have been printed, side by side, by then.
"""
import contextlib
import io
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

NUMBER = r"(?<![\w.])-?\d+(?:\.\d+)?(?:e[-+]?\d+)?"
FIGURE = re.compile(rf"(± )?({NUMBER})")
# Meshes differ a little between releases of Gmsh, and a band moves more than its value.
VALUE_TOLERANCE = 0.03
BAND_TOLERANCE = 0.2


class Mismatch(Exception):
    """The page says what is not so."""


def near(quoted, printed):
    """Each is a list of (sign of a band, number). A decimal may also be out in its last digit."""
    for (band, text), (_, found) in zip(quoted, printed):
        decimals = re.fullmatch(r"-?\d+\.(\d+)", text)
        rounding = 1.01 * 10 ** -len(decimals[1]) if decimals else 0
        share = BAND_TOLERANCE if band else VALUE_TOLERANCE
        if abs(float(text) - float(found)) > max(share * abs(float(text)), rounding):
            return False
    return True


def check_output(quoted, printed):
    lines = [" ".join(line.split()) for line in printed.splitlines()]
    for line in re.sub(r"\n {4}", " ", quoted).splitlines():
        line = " ".join(line.split())
        words = (re.escape(part).replace(r"\.\.\.", ".*") for part in re.split(NUMBER, line))
        pattern = re.compile(f"({NUMBER})".join(words))
        matches = filter(None, map(pattern.fullmatch, lines))
        if not any(near(FIGURE.findall(line), [("", number) for number in match.groups()])
                   for match in matches):
            raise Mismatch(f"The page quotes\n{line}\nbut this was printed:\n{printed}")


def check_prose(prose, printed):
    found = FIGURE.findall(printed)
    for bold in re.findall(r"\*\*(.+?)\*\*", prose, re.S):
        quoted = FIGURE.findall(" ".join(bold.split()))
        starts = range(len(found) - len(quoted) + 1)
        if not any(near(quoted, found[start:]) for start in starts):
            raise Mismatch(f"The page quotes {bold}, but this was printed:\n{printed}")


def use_file(prose, content):
    paragraph = prose.strip().split("\n\n")[-1]
    file = Path(re.findall(r"`([\w./-]+\.(?:toml|csv))`", paragraph)[-1])
    if "Save" in paragraph:
        file.write_text(content)
    elif "Add" in paragraph:
        file.write_text(f"{file.read_text()}\n{content}")
    elif missing := set(content.splitlines()) - {"", *file.read_text().splitlines()}:
        raise Mismatch(f"{file} lacks {missing}")


def run_shell(commands, status):
    with tempfile.NamedTemporaryFile("r") as folder:
        done = subprocess.run(["bash", "-ec", f"trap 'pwd >{folder.name}' EXIT\n{commands}"],
                              text=True, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
        os.chdir(folder.read().strip())
    if done.returncode != status:
        raise Mismatch(f"{commands}ended with status {done.returncode}:\n{done.stdout}")
    return done.stdout


def run_python(code, variables):
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        exec(code, variables)
    return printed.getvalue()


def follow(page):
    """Returns all that was printed."""
    parts = re.split(r"^```(\w*)\n(.*?)^```$", page, flags=re.S | re.M)
    everything, latest = "", ""
    variables: dict = {}
    for k in range(0, len(parts) - 1, 3):
        prose, kind, content = parts[k:k + 3]
        check_prose(prose, everything)
        if kind in ("sh", "python"):
            fails = parts[k + 4:k + 5] == ["text"] and re.search("^error:", parts[k + 5], re.M)
            latest = (run_shell(content, 2 if fails else 0) if kind == "sh"
                      else run_python(content, variables))
            everything += latest
        elif kind == "text":
            check_output(content, latest)
        elif kind in ("toml", "csv"):
            use_file(prose, content)
        else:
            raise Mismatch(f"A block of the kind '{kind}' would go untested:\n{content}")
    check_prose(parts[-1], everything)
    if not everything:
        raise Mismatch("The page runs nothing")
    return everything


if __name__ == "__main__":
    text = Path(sys.argv[1]).read_text()
    with tempfile.TemporaryDirectory() as empty:
        os.chdir(empty)
        try:
            print(follow(text))
        except Mismatch as mismatch:
            sys.exit(str(mismatch))
