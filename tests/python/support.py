"""The simulated cases of the first release, as dicts that name no file."""
import csv
import os
import subprocess
import tempfile
import tomllib
import unittest
import warnings
from pathlib import Path

import numpy as np

import wallflux

ROOT = Path(__file__).resolve().parents[2]
RELEASE = ROOT / "tests/promises/0.1.0"
CASES = RELEASE / "cases"


def columns(file):
    """By header, as texts."""
    with open(file, newline="") as stream:
        return {column[0]: column[1:] for column in zip(*csv.reader(stream))}


def arrays(file):
    return {header: np.array(cells, float) for header, cells in columns(file).items()}


def in_memory(value, key=""):
    if isinstance(value, dict):
        return {key: in_memory(item, key) for key, item in value.items()}
    if isinstance(value, str) and value.endswith(".npy"):
        return np.load(CASES / value)
    if key == "indication_times":
        return np.loadtxt(CASES / value, delimiter=",")
    return arrays(CASES / value) if isinstance(value, str) and value.endswith(".csv") else value


def case_of(name):
    return in_memory(tomllib.loads((CASES / f"{name}.toml").read_text()))


def command(*arguments):
    return subprocess.run([os.environ["WALLFLUX"], *map(str, arguments)], capture_output=True,
                          text=True)


class InEmptyFolder(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.addCleanup(os.chdir, os.getcwd())
        os.chdir(self.folder)
        self.enterContext(warnings.catch_warnings())
        warnings.simplefilter("ignore", wallflux.ResultWarning)
