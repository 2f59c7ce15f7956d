"""Print, as constraints for pip, the lowest version of each package that pyproject.toml allows.

With --python, print the lowest Python instead; with --build, only what builds the package.
"""

import re
import sys
from pathlib import Path

if sys.version_info >= (3, 11):
    import tomllib
else:
    from pip._vendor import tomli as tomllib


def pinned(requirement: str) -> str:
    found = re.fullmatch(r"([\w.-]+)[^;]*?[>~=]= *([\w.]+)[^;]*(;.*)?", requirement)
    if not found:
        sys.exit(f"pyproject.toml: give {requirement!r} a lowest version, with >=")
    return f"{found[1]}=={found[2]}{found[3] or ''}"


def main() -> None:
    declared = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text("utf-8"))
    project, requirements = declared["project"], declared["build-system"]["requires"]
    if "--python" in sys.argv:
        print(pinned(f"python{project['requires-python']}").partition("==")[2])
        return
    if "--build" not in sys.argv:
        extras = project["optional-dependencies"]
        requirements += project["dependencies"]
        requirements += [each for name in extras if name != "lint" for each in extras[name]]
    print(
        *(pinned(each) for each in requirements if not each.startswith(project["name"])), sep="\n"
    )


if __name__ == "__main__":
    main()
