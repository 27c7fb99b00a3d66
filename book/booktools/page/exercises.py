"""Solutions that are run, and then shown folded in any viewer."""

import ast
import inspect
import io
import textwrap
from collections.abc import Callable
from contextlib import redirect_stdout

from booktools.page.chapter import as_written
from booktools.page.display import say


def solution(solve: Callable[[], None]) -> None:
    """Run a function, and fold away its body, what it prints, and its docstring as the moral."""
    if not as_written("A solution"):
        return
    with redirect_stdout(io.StringIO()) as printed:
        solve()
    source = inspect.getsource(solve)
    (function,) = ast.parse(source).body
    assert isinstance(function, ast.FunctionDef)
    code = textwrap.dedent("\n".join(source.splitlines()[function.body[0].end_lineno :]))
    parts = [
        "<details>\n<summary>Solution</summary>",
        f"```python\n{code.strip()}\n```",
        f"```text\n{printed.getvalue().rstrip()}\n```",
        inspect.getdoc(solve),
        "</details>",
    ]
    say("\n\n".join(map(str, parts)))
