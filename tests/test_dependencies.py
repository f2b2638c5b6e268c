"""pyproject.toml declares what the package imports, and all of it has wheels on each system."""

import ast
import subprocess
import sys
import tomllib
from importlib.metadata import packages_distributions
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).parents[1]
PYPROJECT = ROOT / "pyproject.toml"
LINES = tomllib.loads(PYPROJECT.read_text("utf-8"))["project"]["dependencies"]
DECLARED = {canonicalize_name(each.name): each for each in map(Requirement, LINES)}

PYTHONS = ("3.11", "3.12", "3.13", "3.14", "3.15")
SYSTEMS = {  # By uv's names for them.
    "x86_64-manylinux_2_28": PYTHONS,
    "aarch64-manylinux_2_28": PYTHONS,
    "x86_64-pc-windows-msvc": PYTHONS,
    "aarch64-apple-darwin": PYTHONS,
    "x86_64-apple-darwin": PYTHONS[:-1],
}


def imported_modules():
    """Return the outside modules that the package imports, inside functions too."""
    modules = set()
    for path in (ROOT / "ifda_widgets").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Import):
                modules.update(alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom) and not node.level:
                modules.add(node.module)
    tops = {module.partition(".")[0] for module in modules}
    return tops - sys.stdlib_module_names - {"ifda_widgets"}


def test_every_import_is_declared():
    providers = packages_distributions()
    modules = imported_modules()
    assert {"numpy", "nlopt"} <= modules  # One from the top of a file, and one from a function.
    undeclared = [
        module
        for module in sorted(modules)
        if DECLARED.keys().isdisjoint(map(canonicalize_name, providers.get(module, [module])))
    ]
    assert undeclared == []


def test_every_dependency_has_a_lower_bound_for_make_oldest():
    operators = {name: {s.operator for s in each.specifier} for name, each in DECLARED.items()}
    assert [name for name in operators if ">=" not in operators[name]] == []


@pytest.mark.parametrize(("name", "untried"), [("anywidget", "0.12.0"), ("voila", "0.6.0")])
def test_libraries_whose_private_names_we_use_are_capped(name, untried):
    assert untried not in DECLARED[name].specifier


def resolve(source, system, python, text=None):
    """Ask uv what it would install from wheels alone. With ``source`` "-", it reads ``text``."""
    command = [sys.executable, "-m", "uv", "pip", "compile", source, "--only-binary", ":all:"]
    command += ["--python-platform", system, "--python-version", python]
    command += ["--quiet", "--no-header", "--no-annotate"]
    return subprocess.run(command, input=text, capture_output=True, text=True, check=False)


@pytest.mark.wheels
@pytest.mark.parametrize(
    ("system", "python"), [(system, python) for system in SYSTEMS for python in SYSTEMS[system]]
)
def test_wheels_suffice_and_nlopt_is_among_them_if_it_has_one(system, python):
    kit = resolve(PYPROJECT, system, python)
    assert kit.returncode == 0, kit.stderr
    names = {line.partition("==")[0] for line in kit.stdout.splitlines()}
    assert DECLARED.keys() - names <= {"nlopt"}

    nlopt = resolve("-", system, python, f"nlopt{DECLARED['nlopt'].specifier}")
    has_wheel = nlopt.returncode == 0
    assert has_wheel or "No solution found" in nlopt.stderr, nlopt.stderr
    assert ("nlopt" in names) == has_wheel, "Bring NLopt's marker in pyproject.toml up to date."
