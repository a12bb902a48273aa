"""MkDocs hooks: lay the site out like the repository, and turn formulas into MathML.

With the repository's layout, one relative link works both there and on the site. Browsers draw
MathML by themselves, so the site needs no script for its mathematics.
"""

import html
import re
from pathlib import Path
from typing import Any

from latex2mathml.converter import convert
from mkdocs.structure.files import File, Files

ROOT = Path(__file__).resolve().parents[1]
PUBLISHED = ("*.md", "CITATION.cff", "LICENSE", "docs/**/*.*", "examples/*.*", "seed/*/README.md")
# As pymdownx.arithmatex leaves them: \(...\) in a span, or \[...\] in a div.
FORMULA = re.compile(r'<(span|div) class="arithmatex">\\[(\[](.*?)\\[)\]]</\1>', re.DOTALL)


def on_files(files: Files, config: Any) -> Files:
    """Keep the theme's files, and publish ours under their paths in the repository."""
    themed = [file for file in files if file.src_dir != config.docs_dir]
    paths = sorted(path.relative_to(ROOT) for pattern in PUBLISHED for path in ROOT.glob(pattern))
    ours = [
        File(path.as_posix(), str(ROOT), config.site_dir, config.use_directory_urls)
        for path in paths
    ]
    return Files(themed + ours)


def on_page_content(content: str, **_: Any) -> str:
    """Replace each formula by its MathML."""
    return FORMULA.sub(_as_mathml, content)


def _as_mathml(formula: re.Match[str]) -> str:
    tag, latex = formula.groups()
    return str(convert(html.unescape(latex), display="block" if tag == "div" else "inline"))
