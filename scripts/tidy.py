"""Runs clang-tidy on the given files, one translation unit for each folder.

Most of clang-tidy's time goes into the headers, so reading them once a folder is several times quicker.
"""

import os
import subprocess
import sys
import sysconfig
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path


def include_folders(build: Path) -> list[str]:
    cache = (build / "CMakeCache.txt").read_text().splitlines()
    found = [line.split("=", 1)[1] for line in cache if "_INCLUDE_DIR:PATH=" in line]
    nanobind = Path(sysconfig.get_path("purelib"), "nanobind", "include")
    extra = [sysconfig.get_path("include"), str(nanobind)]
    # First, as it holds a copy of ANTLR's umbrella header that Clang accepts.
    return [str(build / "grammar"), *(folder for folder in found + extra if folder != "/usr/include")]


def check(unit: Path, flags: list[str]) -> bool:
    command = ["clang-tidy", "--quiet", "--config-file=.clang-tidy", str(unit), "--", *flags]
    result = subprocess.run(command, capture_output=True, text=True, check=False)
    if result.returncode != 0:
        print(result.stdout or result.stderr, file=sys.stderr)
    return result.returncode == 0


def main() -> int:
    build = Path(sys.argv[1])
    flags = ["-std=c++20", "-I.", "-Iinclude", '-DQUBOC_VERSION=""', "-DDOCTEST_CONFIG_SUPER_FAST_ASSERTS"]
    flags += [f"-isystem{folder}" for folder in include_folders(build)]
    groups: dict[str, list[Path]] = defaultdict(list)
    for file in map(Path, sys.argv[2:]):
        alone = file.name in ("main.cpp", "parser.cpp")
        groups["-".join((file.with_suffix("") if alone else file.parent).parts)].append(file)
    (build / "tidy").mkdir(exist_ok=True)
    units = []
    for name, files in sorted(groups.items(), key=lambda group: -len(group[1])):
        units.append(build / "tidy" / f"{name}.cpp")
        units[-1].write_text("".join(f'#include "{file}" // NOLINT\n' for file in files))
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        passed = list(pool.map(lambda unit: check(unit, flags), units))
    print(f"clang-tidy: {len(sys.argv) - 2} files, {'clean' if all(passed) else 'with errors'}")
    return 0 if all(passed) else 1


if __name__ == "__main__":
    sys.exit(main())
