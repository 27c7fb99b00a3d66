"""Imports run one way, down the layers."""

import ast
from pathlib import Path

import pytest

import replicator as rp

PACKAGE = Path(rp.__file__).parent
# Each may import itself and those after it.
LAYERS = [
    *("__init__", "plot", "_relatives", "_ensembles", "_solvers"),
    *("_kernel", "_theory", "_read", "_inputs", "_version"),
]
READABLE_CORE = [
    "_theory/equation",
    *(f"_solvers/{name}" for name in ("integrate", "projected", "rk2")),
]


def imports(file):
    """Yield the dotted name of everything imported, also inside functions."""
    for node in ast.walk(ast.parse(file.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{file} has a relative import"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


@pytest.mark.parametrize("layer", LAYERS)
def test_a_layer_imports_nothing_above_it(layer):
    for file in [*PACKAGE.glob(f"{layer}.py"), *PACKAGE.glob(f"{layer}/**/*.py")]:
        for name in imports(file):
            package, used, *_ = f"{name}.".split(".")
            assert package != "booktools"
            assert package != "replicator" or used in LAYERS[LAYERS.index(layer) :], (file, name)


def test_every_file_is_in_a_layer():
    tops = {file.relative_to(PACKAGE).with_suffix("").parts[0] for file in PACKAGE.rglob("*.py")}
    assert tops == set(LAYERS)


@pytest.mark.parametrize("name", READABLE_CORE)
def test_the_core_leaves_threads_files_and_llvm_to_other_modules(name):
    """Its reader meets none of them, though it calls `parallel` and `jit`, which use them."""
    used = {imported.split(".")[0] for imported in imports(PACKAGE / f"{name}.py")}
    assert not used & {"threading", "concurrent", "os", "pathlib", "llvmlite"}
