"""Finds a config and the files that it names, and checks it against the schema."""

import os
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from fleet_bringup.config.schema import VERSION, Config
from fleet_bringup.lookup import find
from lns2rl_planner.errors import InputError
from lns2rl_planner.files import limits
from lns2rl_planner.files.document import Document, model_in
from lns2rl_planner.files.faults import Faults
from lns2rl_planner.files.text import read_text
from lns2rl_planner.files.yaml_tree import parse_yaml

# With these in order, starts and goals can be checked although other keys are at fault.
_WORLD = (
    *("map", "map_resolution", "cell_size", "robot_size", "seed"),
    *("real_floor", "robots", "orders", "plan"),
)


@dataclass(frozen=True)
class ConfigFile:
    path: Path
    document: Document
    config: Config

    def beside(self, name: str) -> Path:
        return self.path.parent / os.path.expanduser(name)  # noqa: PTH111 (Path's one can raise)


def read_config(name: str | Path, faults: Faults) -> ConfigFile:
    path = find(Path(name), str(name), "config", ".yaml")
    if path.suffix.lower() == ".json" and '"lns2rl-plan"' in read_text(path, limits.PLAN_BYTES):
        return ConfigFile(path, Document(path, {}), Config.model_validate({"plan": path.name}))
    document = Document(path, parse_yaml(path, read_text(path, limits.YAML_BYTES), faults))
    if not isinstance(tree := document.tree, dict):
        raise InputError(f"{path}: this is not a config, which has keys such as `map` and `robots`")
    if "image" in tree and "resolution" in tree:
        raise InputError(f"{path}: this is a map, not a config. Try `warehouse_sim --map {path}`")
    if re.fullmatch("[0-9]{1,9}", version := str(tree.get("version"))) and int(version) > VERSION:
        fault = f"this config has version {version}, but this release reads only {VERSION}"
        raise InputError(f"{document.part('version')}: {fault}. Upgrade lns2rl-fleet")
    _drop_empty_sections(tree, Config)
    config = document.checked(Config, faults)
    if config is None and ("map" in tree and "robots" in tree):
        world = Document(path, {key: tree[key] for key in _WORLD if key in tree})
        with Faults().gathering():
            config = world.checked(Config, Faults())
    if config is None:
        raise InputError(*faults.problems)
    return ConfigFile(path, document, config)


def _drop_empty_sections(tree: dict[str, Any], model: type[BaseModel]) -> None:
    """A section whose keys are all commented out has its defaults."""
    for key, field in model.model_fields.items():
        if key in tree and isinstance(field.default, BaseModel):
            if tree[key] is None:
                del tree[key]
            elif isinstance(tree[key], dict) and (inner := model_in(field.annotation)):
                _drop_empty_sections(tree[key], inner)
