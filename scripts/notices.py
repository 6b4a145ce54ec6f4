"""Usage: notices.py OUT. Collects the licences of the Rust crates that are linked into the Python package."""

import json
import subprocess
import sys
from pathlib import Path

LICENCE_NAMES = ("licen", "copying", "copyright", "notice")


def cargo(*arguments: str) -> str:
    return subprocess.check_output(["cargo", *arguments, "--locked"], encoding="utf-8")


def notices() -> str:
    tree = cargo("tree", "--package", "modecert-python", "--edges", "normal,no-proc-macro", "--prefix", "none")
    linked = {" ".join(line.split()[:2]) for line in tree.splitlines()}
    listing, users = [], dict[str, list[str]]()
    for package in json.loads(cargo("metadata", "--format-version", "1"))["packages"]:
        name = f"{package['name']} v{package['version']}"
        if name in linked and package["source"] is not None:
            listing.append(f"{name}: {package['license']}, {package['repository'] or 'no repository is stated'}")
            for file in sorted(Path(package["manifest_path"]).parent.iterdir()):
                if file.is_file() and file.name.lower().startswith(LICENCE_NAMES):
                    users.setdefault(file.read_text(encoding="utf-8", errors="replace"), []).append(name)
    texts = [f"{'=' * 100}\nFrom {', '.join(names)}:\n\n{text}" for text, names in users.items()]
    return "\n\n".join(["The Rust crates in this package, and their licences", "\n".join(listing), *texts])


if __name__ == "__main__":
    Path(sys.argv[1]).write_text(notices(), encoding="utf-8")
