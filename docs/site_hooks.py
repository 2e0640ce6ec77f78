"""MkDocs hooks: the README becomes the first page, and linked repository files join the site."""

import re
from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files

_ROOT = Path(__file__).parents[1]
_README_LINK = re.compile(r"\]\((?!\w+:|#)")
_OUTSIDE_LINK = re.compile(r"\[([^\]]*)\]\(\.\./([^)#]+)\)")


def on_files(files: Files, config: MkDocsConfig) -> Files:
    """Add the README, and each file outside docs/ to which a page links."""
    readme = _README_LINK.sub("](../", (_ROOT / "README.md").read_text())
    files.append(File.generated(config, "index.md", content=readme.replace("](../docs/", "](")))

    def relink(link: re.Match[str]) -> str:
        text, path = link.groups()
        if path == "README.md":
            return f"[{text}](index.md)"
        if (_ROOT / path).is_dir():
            return text
        if not (_ROOT / path).exists():
            return link[0]  # MkDocs reports it
        if path not in files.src_uris:
            files.append(File.generated(config, path, abs_src_path=str(_ROOT / path)))
        return f"[{text}]({path})"

    for page in files.documentation_pages():
        page.content_string = _OUTSIDE_LINK.sub(relink, page.content_string)
    return files
