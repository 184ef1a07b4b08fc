"""import-linter checks which way the host's packages import; it cannot match a leading _."""

import ast
from pathlib import Path

TOOLS = Path(__file__).parents[2] / "tools"


def private_imports(package, source):
    """`package` is the first two parts of the importing module's name."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import | ast.ImportFrom):
            start = node.module.split(".") if getattr(node, "module", None) else []
            for parts in (start + alias.name.split(".") for alias in node.names):
                is_ours = parts[0] in ("stpsign_host", "stpsign_lab")
                if is_ours and parts[:2] != package and any(part[0] == "_" for part in parts[2:]):
                    yield ".".join(parts)


def test_no_package_imports_a_private_name_of_another():
    sample = "from stpsign_host.check import _rules, Design\nimport stpsign_host.cli._out"
    assert [*private_imports(["stpsign_host", "cli"], sample)] == ["stpsign_host.check._rules"]
    found = [
        f"{path.relative_to(TOOLS)}: {name}"
        for path in TOOLS.rglob("*.py")
        for name in private_imports(
            [*path.relative_to(TOOLS).with_suffix("").parts[:2]], path.read_text("utf-8")
        )
    ]
    assert found == []
