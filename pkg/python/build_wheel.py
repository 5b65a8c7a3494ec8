"""Packs the package and the tools of one platform as a wheel, in place of any older one. It needs only Python.

usage: build_wheel.py VERSION PLATFORM TOOLS DESTINATION

VERSION is what git describe says, or any other text. PLATFORM is Go's name for it, such as linux-amd64.
TOOLS and DESTINATION are folders.
"""
from __future__ import annotations

import base64
import hashlib
import re
import stat
import sys
import zipfile
from pathlib import Path

PACKAGE = Path(__file__).resolve().parent / "morseflow"

# The tools for Linux are static, so any C library will do. Go 1.26 needs macOS 12.
TAGS = {
    "linux-amd64": ["manylinux2014_x86_64", "manylinux_2_17_x86_64", "musllinux_1_1_x86_64"],
    "linux-arm64": ["manylinux2014_aarch64", "manylinux_2_17_aarch64", "musllinux_1_1_aarch64"],
    "darwin-amd64": ["macosx_12_0_x86_64"],
    "darwin-arm64": ["macosx_12_0_arm64"],
}

METADATA = """\
Metadata-Version: 2.1
Name: morseflow
Version: {version}
Summary: Proves the global dynamics of ODEs and maps
Classifier: Topic :: Scientific/Engineering :: Mathematics
Classifier: Typing :: Typed
Requires-Python: >=3.9
Provides-Extra: plot
Requires-Dist: matplotlib; extra == "plot"
Description-Content-Type: text/plain

Morseflow proves the equilibria and cycles of an ODE or a map, which flows to which, and the Conley index of each
recurrent set. Begin with help(morseflow.prove).
"""

WHEEL = """\
Wheel-Version: 1.0
Generator: morseflow
Root-Is-Purelib: false
"""

# A bare number is no release: it may be the hash of a commit.
RELEASE = re.compile(r"""
    (?: v | (?=\d+\.) ) (?P<numbers> \d+ (?:\.\d+)* )
    (?: -? (?P<phase> alpha|beta|rc ) \.? (?P<attempt> \d+ ) )?
    (?: - (?P<commits> \d+ ) - (?P<commit> g[0-9a-f]+ ) )?
    (?: - (?P<dirty> dirty ) )?
""", re.VERBOSE | re.ASCII)


def pep440(described: str) -> str:
    """Returns a version in the normal form of PEP 440. What is not in a release tag goes into the local part."""
    release = RELEASE.fullmatch(described)
    if release is None:
        version = "0.0.0"
        local = re.findall("[a-z0-9]+", re.sub("^(?=[0-9a-f]{7,}(-dirty)?$)", "g", described.lower()))
    else:
        version = ".".join(str(int(number)) for number in release["numbers"].split("."))
        if release["phase"]:
            version += {"alpha": "a", "beta": "b", "rc": "rc"}[release["phase"]] + str(int(release["attempt"]))
        if release["commits"]:
            version += f".post{int(release['commits'])}"
        local = [part for part in release.group("commit", "dirty") if part]
    local = [str(int(part)) if part.isdigit() else part for part in local]
    return f"{version}+{'.'.join(local)}" if local else version


def record(name: str, content: bytes) -> str:
    digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=").decode()
    return f"{name},sha256={digest},{len(content)}\n"


def build(described: str, platform: str, tools: Path, destination: Path) -> Path:
    version, tags = pep440(described), TAGS[platform]
    info = f"morseflow-{version}.dist-info"
    programs = {f"morseflow/bin/{tool.name}": tool.read_bytes() for tool in sorted(tools.iterdir())}
    files = {
        **{f"morseflow/{file.name}": file.read_bytes() for file in sorted(PACKAGE.glob("*.py"))},
        "morseflow/py.typed": (PACKAGE / "py.typed").read_bytes(),
        **programs,
        f"{info}/METADATA": METADATA.format(version=version).encode(),
        f"{info}/WHEEL": (WHEEL + "".join(f"Tag: py3-none-{tag}\n" for tag in tags)).encode(),
    }
    records = "".join(record(name, content) for name, content in files.items())
    files[f"{info}/RECORD"] = f"{records}{info}/RECORD,,\n".encode()

    ending = f"-py3-none-{'.'.join(tags)}.whl"
    unfinished = destination / f".{platform}.whl"
    try:
        with zipfile.ZipFile(unfinished, "w") as archive:
            for name, content in files.items():
                entry = zipfile.ZipInfo(name)  # with a fixed date, so that the same files give the same wheel
                entry.external_attr = (stat.S_IFREG | (0o755 if name in programs else 0o644)) << 16
                archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
        # pip would choose among the wheels of several commits by the order of their hashes.
        for older in destination.glob(f"morseflow-*{ending}"):
            older.unlink()
        return unfinished.replace(destination / f"morseflow-{version}{ending}")
    finally:
        unfinished.unlink(missing_ok=True)


if __name__ == "__main__":
    if len(sys.argv) != 5:
        sys.exit(__doc__)
    if sys.argv[2] not in TAGS:
        sys.exit(f"there is no wheel for {sys.argv[2]}; the platforms are {', '.join(TAGS)}")
    print(build(sys.argv[1], sys.argv[2], Path(sys.argv[3]), Path(sys.argv[4])))
