"""What the wheel and the .deb carry of other people's code, and under which names."""

import email
import os
import re
import subprocess
import sys
from pathlib import Path

from elftools.elf.elffile import ELFFile

WHEEL = Path(os.environ["QUBOC_WHEEL"])
LIBRARIES = sorted((WHEEL / "quboc.libs").iterdir())
(INFO,) = WHEEL.glob("quboc-*.dist-info")
COMPILED_IN = ["cli11", "rapidjson", "boost", "fmt", "llvm", "antlr"]


def names_in(path, kind):
    with path.open("rb") as file:
        tags = ELFFile(file).get_section_by_name(".dynamic").iter_tags(f"DT_{kind.upper()}")
        return {getattr(tag, kind) for tag in tags}


def test_bundled_libraries_have_names_of_their_own():
    for library in LIBRARIES:
        assert "-quboc-" in library.name and names_in(library, "soname") == {library.name}
    binaries = [*LIBRARIES, *WHEEL.glob("quboc/_core*.so"), WHEEL / "_quboc_command" / "quboc"]
    needed = set().union(*(names_in(binary, "needed") for binary in binaries))
    promised = re.compile(r"ld-linux|lib(c|m|dl|rt|pthread|z|gcc_s|stdc\+\+)\.so")
    assert {name for name in needed if not promised.match(name)} == {library.name for library in LIBRARIES}


def test_other_modules_keep_the_systems_libraries():
    script = "import quboc, readline, lzma, bz2; print(open('/proc/self/maps').read())"
    maps = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    for name in "libtinfo.so", "liblzma.so", "libbz2.so":
        paths = [line for line in maps.splitlines() if name in line]
        assert paths and not any("quboc.libs" in path for path in paths)


def test_everything_in_the_binaries_has_its_notice():
    bundled = [re.match(r"lib([a-z]+)", library.name)[1] for library in LIBRARIES]
    for folder, projects in [
        (INFO / "licenses", [*COMPILED_IN, *bundled, "nanobind", "robin-map"]),
        (Path(os.environ["QUBOC_PREFIX"], "share", "doc", "quboc"), COMPILED_IN),
    ]:
        for project in projects:
            notices = list(folder.glob(f"third-party/*{project}*"))
            assert notices and "copyright" in notices[0].read_text().lower(), project


def test_the_metadata():
    metadata = email.message_from_string((INFO / "METADATA").read_text())
    assert metadata["License-Expression"] == "Apache-2.0"
    assert metadata["Author"] and metadata["Keywords"] and metadata["Classifier"]
    assert (INFO / "licenses" / metadata["License-File"]).exists()
