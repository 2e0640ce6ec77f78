"""Takes the package and the contract from the checkout, or from the sdist's copy of them."""

from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class SourcesHook(BuildHookInterface):
    """Puts each .proto file beside the module that was generated from it."""

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        """Name the files to include."""
        here, files = Path(self.root), build_data["force_include"]
        if (here / "taktline").is_dir():
            files[str(here / "taktline")] = "taktline"
            return
        files[str(here.parent / "taktline")] = "taktline"
        files[str(here.parent / "proto" / "taktline" / "v1")] = "taktline/v1"
