"""MkDocs hooks that give the site the repository's layout, so one link works there and on GitHub.

The site holds the pages at the root and in `docs/`, and all that they link to. A linked folder,
source file or notebook becomes a page that shows it.
"""

import json
import logging
import re
from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files, InclusionLevel

ROOT = Path(__file__).resolve().parents[1]
LINK = re.compile(r"(?<=\]\()(?!\w+:)[^)#\s]+")
# A block that names its file, as in "```toml walker.toml".
NAMED_BLOCK = re.compile(r"^(```\w+) (\S+)$", re.MULTILINE)
FROM_ANOTHER_HOST = re.compile(r"<(?:script|link|img|video|iframe)\b[^>]*=.(?:https?:)?//[^>]*>")
LANGUAGES = {".py": "python", ".toml": "toml", ".lsys": "text", ".yml": "yaml", "": "text"}
log = logging.getLogger("mkdocs.hooks")


def _is_shown(path: Path) -> bool:
    return path.is_dir() or path.suffix in (*LANGUAGES, ".ipynb")


def _markdown(path: Path) -> str:
    name = path.relative_to(ROOT).as_posix()
    if path.is_dir():
        entries = (each.name for each in sorted(path.glob("[!._]*")))
        return f"# {name}/\n\n" + "".join(f"- [{each}]({path.name}/{each})\n" for each in entries)
    text = path.read_text("utf-8")
    if path.suffix == ".md":
        return NAMED_BLOCK.sub(r'\1 title="\2"', text)
    if path.suffix == ".ipynb":
        cells = [(cell["cell_type"], "".join(cell["source"])) for cell in json.loads(text)["cells"]]
        body = "\n\n".join(f"```python\n{t}\n```" if kind == "code" else t for kind, t in cells)
        return f'{body}\n\n<a href="{path.name}" download>Download {path.name}</a>\n'
    download = f'<a href="{path.name}" download>Download</a>'
    return f"# {name}\n\n{download}\n\n````{LANGUAGES[path.suffix]}\n{text}````\n"


def on_config(config: MkDocsConfig) -> None:
    """Drop the address that `mkdocs serve` sets, which would put a host in every page's head."""
    config.site_url = None


def on_files(files: Files, config: MkDocsConfig) -> Files:
    """Replace what MkDocs found in `docs/`, and keep the theme's own files."""
    site = [file for file in files if file.src_dir != config.docs_dir]
    found = [*sorted(ROOT.glob("*.md")), *sorted(ROOT.glob("docs/**/*.md"))]
    found += [ROOT / name for name in config.extra_css]
    for path in found:
        name = path.relative_to(ROOT).as_posix()
        if path.is_file() and path.suffix != ".md":
            site.append(File.generated(config, name, abs_src_path=str(path)))
        if path.suffix != ".md" and not _is_shown(path):
            continue

        def follow(link: re.Match[str], folder: Path = path.parent) -> str:
            # MkDocs itself reports a link that leads nowhere.
            if not (target := (folder / link[0]).resolve()).exists():
                return link[0]
            if target not in found:
                found.append(target)
            return f"{link[0].rstrip('/')}.md" if _is_shown(target) else link[0]

        text = _markdown(path)
        if path.suffix in (".md", ".ipynb") or path.is_dir():
            text = LINK.sub(follow, text)
        if _is_shown(path):
            hidden = f"---\nsearch: {{exclude: true}}\n---\n{text}"
            unlisted = InclusionLevel.NOT_IN_NAV
            site.append(File.generated(config, f"{name}.md", content=hidden, inclusion=unlisted))
        else:
            site.append(File.generated(config, name, content=text))
            if repr(name) not in repr(config.nav):
                config.nav.append(name)
    return Files(site)


def on_post_page(output: str, **_: object) -> None:
    """Fail a strict build whose pages would load anything from another host."""
    for tag in FROM_ANOTHER_HOST.findall(output):
        log.warning("the site must load nothing from another host: %s", tag)
