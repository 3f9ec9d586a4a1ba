import ast
import graphlib

from support.needs import PROJECT


def test_no_modules_import_each_other_in_a_circle():
    """Imports inside functions count too."""
    files = {
        ".".join(path.relative_to(PROJECT / top).with_suffix("").parts): path
        for top in ("core", "gui")
        for path in (PROJECT / top).rglob("*.py")
    }
    imported = {
        module: {
            name
            for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
            if isinstance(node, ast.ImportFrom)
            for name in (node.module, *(f"{node.module}.{alias.name}" for alias in node.names))
            if name in files
        }
        for module, path in files.items()
    }
    assert "neopack_core.steps.packing.plan" in imported["neopack_core.jobs.transfer"]
    assert len(list(graphlib.TopologicalSorter(imported).static_order())) == len(files)
