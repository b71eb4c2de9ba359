"""A clear word when an optional dependency is missing."""

from importlib.util import find_spec

from lns2rl_planner.errors import InputError


def require(extra: str, *modules: str) -> None:
    if missing := [module for module in modules if find_spec(module) is None]:
        raise InputError(f"this needs {', '.join(missing)}: pip install 'lns2rl-fleet[{extra}]'")
