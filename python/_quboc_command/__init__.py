"""Starts the program, which lies here so that it finds the wheel's libraries. It is apart from the package
quboc, so that the command does not wait for NumPy."""

import os
import sys


def main() -> None:
    os.execv(os.path.join(os.path.dirname(__file__), "quboc"), ["quboc", *sys.argv[1:]])
