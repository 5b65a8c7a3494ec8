"""Holds the wheels of all platforms to the packaging library's reading of the standards."""
import base64
import csv
import email
import hashlib
import tempfile
import unittest
import zipfile
from pathlib import Path

from packaging import tags
from packaging.requirements import Requirement
from packaging.utils import parse_wheel_filename
from packaging.version import Version

from build_wheel import build, pep440


class Versions(unittest.TestCase):
    def test_all_that_make_may_pass_becomes_normal(self) -> None:
        for described, version in {
            "v1.2.3": "1.2.3",
            "2026.01": "2026.1",
            "v2": "2",
            "v1.2.3-dirty": "1.2.3+dirty",
            "v1.2.3-4-g0123abc": "1.2.3.post4+g0123abc",
            "v1.0.0-rc.1-12-g0123abc-dirty": "1.0.0rc1.post12+g0123abc.dirty",
            "v1.0-beta2": "1.0b2",
            "0123456": "0.0.0+g0123456",
            "1234567-dirty": "0.0.0+g1234567.dirty",
            "development": "0.0.0+development",
            "Paper/02_final": "0.0.0+paper.2.final",
            "": "0.0.0",
        }.items():
            self.assertEqual(pep440(described), version)
            self.assertEqual(str(Version(version)), version)

    def test_later_commits_come_later(self) -> None:
        history = ["fffffff", "v1.0-rc1", "v1.0-rc1-2-gfffffff", "v1.0", "v1.0-9-gfffffff", "v1.0-10-g0000000", "v1.1"]
        self.assertEqual(sorted(reversed(history), key=lambda described: Version(pep440(described))), history)


class Wheels(unittest.TestCase):
    def test_each_platform(self) -> None:
        suitable = {
            "linux-amd64": {"manylinux_2_17_x86_64"},
            "linux-arm64": {"manylinux_2_17_aarch64"},
            "darwin-amd64": set(tags.mac_platforms((14, 0), "x86_64")),
            "darwin-arm64": set(tags.mac_platforms((14, 0), "arm64")),
        }
        with tempfile.TemporaryDirectory() as tools, tempfile.TemporaryDirectory() as dist:
            Path(tools, "scc").write_bytes(b"a program")
            for platform in suitable:
                build("v0.9", platform, Path(tools), Path(dist))
                wheel = build("v1.0-2-g0123abc", platform, Path(tools), Path(dist))
                offered = {tag.platform for tag in parse_wheel_filename(wheel.name)[3]}
                self.assertEqual([host for host, taken in suitable.items() if offered & taken], [platform])
                with zipfile.ZipFile(wheel) as archive:
                    self.check_metadata(archive, wheel.name)
                    self.check_files(archive)
            self.assertEqual(len(list(Path(dist).iterdir())), len(suitable))

    def check_metadata(self, archive: zipfile.ZipFile, filename: str) -> None:
        name, version, _, offered = parse_wheel_filename(filename)
        metadata = email.message_from_bytes(archive.read(f"{name}-{version}.dist-info/METADATA"))
        self.assertEqual((metadata["Name"], metadata["Version"]), ("morseflow", str(version)))
        for requirement in metadata.get_all("Requires-Dist"):
            marker = Requirement(requirement).marker
            self.assertTrue(marker and not marker.evaluate({"extra": ""}), requirement)
        wheel = email.message_from_bytes(archive.read(f"{name}-{version}.dist-info/WHEEL"))
        self.assertEqual(set(wheel.get_all("Tag")), set(map(str, offered)))

    def check_files(self, archive: zipfile.ZipFile) -> None:
        *rows, own = csv.reader(archive.read(archive.namelist()[-1]).decode().splitlines())
        self.assertEqual([row[0] for row in [*rows, own]], archive.namelist())
        self.assertRegex(",".join(own), r"\.dist-info/RECORD,,$")
        for name, digest, size in rows:
            content = archive.read(name)
            self.assertEqual(int(size), len(content))
            recorded = base64.urlsafe_b64decode(digest.removeprefix("sha256=") + "=")
            self.assertEqual(recorded, hashlib.sha256(content).digest())
        self.assertEqual(archive.getinfo("morseflow/bin/scc").external_attr >> 16, 0o100755)
        self.assertEqual(archive.getinfo("morseflow/py.typed").external_attr >> 16, 0o100644)
