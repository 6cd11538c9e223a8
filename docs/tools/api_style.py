"""A Griffe extension that makes the API reference read as `help` does."""

import inspect
import pkgutil
import re
from typing import Any

import griffe


class AsInHelp(griffe.Extension):
    def on_instance(self, *, obj: griffe.Object, **_: Any) -> None:
        """Fence each doctest, whose prompts Markdown would take for a quotation."""
        if obj.docstring:
            obj.docstring.value = re.sub(
                r"(?m)^>>> .*(\n.+)*", r"```pycon\n\g<0>\n```", obj.docstring.value
            )

    def on_function_instance(self, *, func: griffe.Function, **_: Any) -> None:
        """Show each default's value, and not the declaration in which the source looks it up."""
        for parameter in func.parameters:
            if re.fullmatch(r"_DEFAULT\[.*\]|[A-Z_]+\.default", str(parameter.default)):
                signature = inspect.signature(pkgutil.resolve_name(func.path))
                parameter.default = repr(signature.parameters[parameter.name].default)
