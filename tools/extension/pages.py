"""Turn the figures and tables that a chapter has computed into MyST for Sphinx."""

import base64
import hashlib
import json
import mimetypes
import os
import re
from pathlib import Path
from urllib.parse import unquote

from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell

from lambplate.display.figures import RECORD_TYPE
from tools.notebook import PASTED, draws, has_tag, shows_output
from tools.solutions import uncovered

SLIDE_POINT = re.compile(r"^ *<!--\s*slide:(.*?)-->", re.DOTALL | re.MULTILINE)
FOLDED = {"self-check": "self-check", "hide-output": "output"}  # a tag: what it hides


def to_page(notebook: NotebookNode, path: Path, pictures: Path) -> NotebookNode:
    """Rewrite an executed chapter, saving its images in the folder `pictures`."""
    cells = []
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            cell.source = SLIDE_POINT.sub(
                lambda point: _hidden("slide-point", point[1]), uncovered(cell)
            )
            _save_pasted_images(cell, path, pictures)
        _fold(cell)
        if cell.cell_type == "code" and shows_output(notebook, cell):
            cells += _with_outputs_lifted(cell, path, pictures)
        else:
            cells.append(cell)
    notebook.cells = cells
    return notebook


def _fold(cell: NotebookNode) -> None:
    """Fold plotting code and self-checks, and make each fold say what it hides."""
    for tag, thing in FOLDED.items():
        if has_tag(cell, tag):
            prompts = {
                "code_prompt_show": f"Show the {thing}",
                "code_prompt_hide": f"Hide the {thing}",
            }
            cell.metadata.mystnb = prompts | cell.metadata.get("mystnb", {})
    if draws(cell) or has_tag(cell, "self-check"):
        cell.metadata.tags = sorted({*cell.metadata.get("tags", []), "hide-input"})


def _with_outputs_lifted(
    cell: NotebookNode, page: Path, pictures: Path
) -> list[NotebookNode]:
    """Move figures and tables out of a code cell into prose, and keep the order."""
    outputs, cell.outputs = cell.outputs, []
    cells = [cell]
    for output in outputs:
        data = output.get("data", {})
        if (record := data.get(RECORD_TYPE)) or "text/markdown" in data:
            text = _figure(record, page, pictures) if record else data["text/markdown"]
            if has_tag(cell, "hide-output", "hide-cell"):
                text = f"::::::{{dropdown}} Show the output\n{text}\n::::::"
            cells.append(new_markdown_cell(text))
            continue
        if cells[-1].cell_type == "markdown":
            tags = {*cell.metadata.get("tags", []), "remove-input"} - {"hide-input"}
            metadata = cell.metadata | {"tags": sorted(tags)}
            cells.append(new_code_cell(cell.source, metadata=metadata))
        cells[-1].outputs.append(output)
    return cells


def _save_pasted_images(cell: NotebookNode, page: Path, pictures: Path) -> None:
    """Turn a cell's attachments, which MyST-NB does not read, into files."""
    addresses = {}
    for name, bundle in cell.pop("attachments", {}).items():
        kind, encoded = next(iter(bundle.items()))
        is_text = encoded.lstrip().startswith("<")  # as an SVG may be
        image = encoded.encode() if is_text else base64.b64decode(encoded)
        stem = hashlib.sha256(image).hexdigest()[:12]
        path = (
            pictures / f"{stem}{mimetypes.guess_extension(kind) or Path(name).suffix}"
        )
        path.write_bytes(image)
        addresses[name] = _address(path, page)
    cell.source = PASTED.sub(
        lambda link: addresses.get(unquote(link[1]), link[0]), cell.source
    )


def _address(picture: Path, page: Path) -> str:
    return Path(os.path.relpath(picture, page.parent)).as_posix()


def _hidden(kind: str, text: str) -> str:
    """Wrap a sentence that the site hides and another output picks up."""
    return f"\n~~~{{container}} {kind}\n{' '.join(text.split())}\n~~~\n"


def _figure(record: dict, page: Path, pictures: Path) -> str:
    """Save a figure's images. Return its directive, and the data for its sliders."""
    label = record["label"]
    still = pictures / f"{label}.png"
    still.write_bytes(base64.b64decode(record["still"]))
    text = (
        f"````{{figure}} {_address(still, page)}\n"
        f":name: {label}\n:alt: {json.dumps(record['alt'], ensure_ascii=False)}\n"
        f":width: {record['width']}px\n\n{record['caption']}\n````\n"
    )
    if not record["sliders"]:
        return text
    (folder := pictures / "static" / "frames" / label).mkdir(
        parents=True, exist_ok=True
    )
    for index, frame in enumerate(record["frames"]):
        (folder / f"{index}.webp").write_bytes(base64.b64decode(frame))
    stops = [f"{s['label']}: {s['readouts'][s['start']]}" for s in record["sliders"]]
    text += _hidden("still-note", f"*Still picture. {'; '.join(stops)}.*")
    data = json.dumps({key: record[key] for key in ("label", "sliders", "fps")})
    data = data.replace("<", r"\u003c")
    return f'{text}\n<script type="application/json" class="sliders">{data}</script>\n'
