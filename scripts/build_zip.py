"""Build the extension zip with Blender's own builder, and have its validator check it.

Usage: python scripts/build_zip.py [--blender PATH] [--output FOLDER]
"""

from __future__ import annotations

import argparse
import importlib.util
import shutil
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
LEFT_OUT = shutil.ignore_patterns("__pycache__", "cli", "__main__.py")


def extension_tool(blender: str | None) -> list[str]:
    """The `extension` command of the given Blender, of the `bpy` wheel or of one on the path."""
    wheel = importlib.util.find_spec("bpy")
    if not blender and wheel and wheel.origin:
        for tool in Path(wheel.origin).parent.glob(
            "*/scripts/addons_core/bl_pkg/cli/blender_ext.py"
        ):
            return [sys.executable, str(tool)]
    if not (blender := blender or shutil.which("blender")):
        sys.exit("Blender builds the zip: pass --blender PATH, or run: pip install bpy")
    return [blender, "--command", "extension"]


def build(output: Path, blender: str | None = None) -> Path:
    manifest = ROOT / "blender_manifest.toml"
    version = tomllib.loads(manifest.read_text(encoding="utf-8"))["version"]
    archive, tool = output.resolve() / f"limitline-{version}.zip", extension_tool(blender)
    output.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as folder:
        package = Path(folder, "limitline")
        shutil.copytree(ROOT / "addon", package, ignore=LEFT_OUT)
        shutil.copytree(ROOT / "gpu_shaders", package / "gpu_shaders")
        for file in (manifest, ROOT / "LICENSE"):
            shutil.copy(file, package)
        places = ["--source-dir", str(package), "--output-filepath", str(archive)]
        subprocess.run([*tool, "build", *places], check=True)
    subprocess.run([*tool, "validate", str(archive)], check=True)
    return archive


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--blender", help="a Blender executable; default: the bpy wheel")
    parser.add_argument("--output", type=Path, default=ROOT / "dist")
    options = parser.parse_args()
    print(build(options.output, options.blender))
