"""Puts the skein binary and HiGHS into the wheel. It needs Go, pip, and the repository around this folder.

make dist has built both already, and names them by SKEIN_TREE, SKEIN_PLATFORM and SKEIN_VERSION.
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface
from hatchling.metadata.plugin.interface import MetadataHookInterface

REPOSITORY = Path(__file__).resolve().parent.parent
TAGS = {
    "linux/amd64": "manylinux2014_x86_64",
    "linux/arm64": "manylinux2014_aarch64",
    "darwin/amd64": "macosx_12_0_x86_64",
    "darwin/arm64": "macosx_12_0_arm64",
}


def run(*command: str | Path) -> str:
    # pip's isolated build hides every installed package by PYTHONPATH, and skein setup needs pip.
    inherited = {name: value for name, value in os.environ.items() if name not in ("PYTHONPATH", "PYTHONNOUSERSITE")}
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ.get("PATH", os.defpath)])
    environment = {**inherited, "PATH": path, "CGO_ENABLED": "0"}
    return subprocess.check_output(command, cwd=REPOSITORY, env=environment, text=True).strip()


def skein_version() -> str:
    if not (REPOSITORY / "go.mod").exists():
        raise RuntimeError("skein-solver is built from the whole repository; install it from a clone or a git URL")
    return os.environ.get("SKEIN_VERSION") or run("sh", "packaging/version.sh")


class Version(MetadataHookInterface):
    def update(self, metadata: dict[str, Any]) -> None:
        metadata["version"] = re.sub(r"-(\d+)-(g\w+)$", r"+\1.\2", skein_version())  # git describe's, as PEP 440 has it


class Binary(BuildHookInterface[Any]):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if not shutil.which("go"):
            raise RuntimeError("building skein-solver needs Go; install it, or install a wheel that make dist wrote")
        platform = os.environ.get("SKEIN_PLATFORM") or "/".join(run("go", "env", "GOOS", "GOARCH").split())
        if platform not in TAGS:
            raise RuntimeError(f"skein does not run on {platform}, only on {', '.join(TAGS)}")
        self.scratch = tempfile.TemporaryDirectory(prefix="skein-wheel-")
        folder = Path(self.scratch.name, "bin")
        if tree := os.environ.get("SKEIN_TREE"):
            shutil.copytree(Path(tree, "lib", "skein"), folder)
            shutil.copy(Path(tree, "bin", "skein"), folder)
        else:
            flags = f"-s -w -X main.version={skein_version()}"
            run("go", "build", "-ldflags", flags, "-o", folder / "skein", "./cmd/skein")
            run(folder / "skein", "setup", "--into", folder)
        shutil.copy(REPOSITORY / "LICENSE", folder)
        (folder / "LICENSE.modules.txt").write_text(run("sh", "packaging/licences.sh", platform), encoding="utf-8")

        if version == "editable":
            shutil.copytree(folder, Path(self.root, "skein_solver", "bin"), dirs_exist_ok=True)
        else:
            build_data["force_include"][str(folder)] = "skein_solver/bin"
        build_data.update(pure_python=False, tag=f"py3-none-{TAGS[platform]}")

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self.scratch.cleanup()
