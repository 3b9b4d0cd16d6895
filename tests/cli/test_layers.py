"""A folder includes only the folders that CMakeLists.txt lists for it, which keep to the layers."""

import re
from pathlib import Path

from harness import ROOT

LAYERS = {
    "ir": {"ir"},
    "frontend": {"frontend", "ir", "grammar"},
    "passes": {"passes", "ir"},
    "backends": {"backends", "ir"},
    "driver": {"driver", "frontend", "passes", "backends", "ir", "grammar"},
}


def usable_folders():
    """For each folder, all that it may include. It can list only those above it, so there is no cycle."""
    usable = {"grammar": {"grammar"}}
    for line in re.findall(r"^quboc_folder\((.*)\)", (ROOT / "CMakeLists.txt").read_text(), re.MULTILINE):
        folder, *used = line.split()
        usable[folder] = {folder}.union(*(usable[each] for each in used))
    return usable


def folder_of(path):
    return "grammar" if path.startswith("Qbm") else "/".join(Path(path).parent.parts[:2])


def forbidden_includes(path, text):
    usable = usable_folders()[folder_of(path)] | {"quboc"}
    return [each for each in re.findall(r'#include "(.*)"', text) if folder_of(each) not in usable]


def test_no_include_goes_against_the_layers():
    paths = [path for layer in LAYERS for path in (ROOT / layer).rglob("*") if path.suffix in (".h", ".cpp")]
    found = {str(path): forbidden_includes(str(path.relative_to(ROOT)), path.read_text()) for path in paths}
    assert len(found) > 100
    assert {path: includes for path, includes in found.items() if includes} == {}


def test_an_include_against_the_layers_is_found():
    text = '#include "ir/row.h"\n#include "passes/common/pass.h"\n#include "../driver/resume.h"'
    assert forbidden_includes("backends/qubo/new.cpp", text) == ["passes/common/pass.h", "../driver/resume.h"]


def test_the_links_keep_to_the_layers():
    for folder, usable in usable_folders().items():
        assert {each.split("/")[0] for each in usable} <= LAYERS.get(folder.split("/")[0], {"grammar"}), (
            folder
        )


def test_the_checker_is_independent_of_the_analyses():
    assert usable_folders()["ir/check"] == {"ir/check", "ir", "ir/algebra", "ir/support"}


def test_public_headers_include_only_each_other():
    for path in (ROOT / "include").rglob("*.h"):
        assert all(each.startswith("quboc/") for each in re.findall(r'#include "(.*)"', path.read_text())), (
            path
        )


def test_only_the_fast_paths_know_of_pairs():
    paths = [path for layer in LAYERS for path in (ROOT / layer).rglob("*") if path.suffix in (".h", ".cpp")]
    users = {path for path in paths if re.search(r"PairRows|PairAccess|pair_access", path.read_text())}
    assert {str(path.relative_to(ROOT).with_suffix("")) for path in users if path.parent != ROOT / "ir"} == {
        "frontend/eval/bulk_rows",
        "frontend/eval/constraint_builder",
        "ir/analysis/flips",
        "ir/check/checker",
        "ir/check/claims",
        "ir/check/repairs",
        "passes/common/pairs",
        "passes/penalty/pair_weights",
    }
