"""What an XDSL file's <genie> block says of names, comments, positions and submodels."""

import re
from dataclasses import dataclass, field

from bn_owt.decision.nodes import Notes
from bn_owt.decision.xdsl.document import Element, words


@dataclass
class Drawing:
    name: str = ""
    comment: str = ""
    nodes: dict[str, Notes] = field(default_factory=dict)
    submodels: dict[str, Notes] = field(default_factory=dict)
    text_boxes: list[Notes] = field(default_factory=list)
    arc_comments: list[tuple[str, str, str]] = field(default_factory=list)


def read_drawing(root: Element) -> Drawing:
    genie = root.find("extensions/genie")
    if genie is None:
        return Drawing()
    drawing = Drawing(genie.get("name", ""), _unescaped(genie.findtext("comment")))
    for element in genie.iter("node", "submodel", "textbox", "arccomment"):
        if element.tag == "arccomment":
            drawing.arc_comments.append((element.get("parent"), element.get("child"), _unescaped(element.text)))
        elif element.tag == "textbox":
            drawing.text_boxes.append(_notes(element, "caption"))
        else:
            found = drawing.nodes if element.tag == "node" else drawing.submodels
            found.setdefault(element.get("id", ""), _notes(element, "comment"))
    return drawing


def _notes(element: Element, comment: str) -> Notes:
    position = words(element, "position")
    placed = len(position) == 4 and all(re.fullmatch(r"-?\d{1,9}(\.\d*)?", word) for word in position)
    interior, folder = element.find("interior"), next(element.iterancestors("submodel"), None)
    colour = "" if interior is None else interior.get("color", "")
    return Notes(
        title=element.findtext("name") or "",
        comment=_unescaped(element.findtext(comment)),
        position=tuple(round(float(word)) for word in position) if placed else None,
        colour=colour if re.fullmatch("[0-9a-fA-F]{6}", colour) else None,
        submodel=None if folder is None else folder.get("id", ""),
    )


def _unescaped(text: str | None) -> str:
    return (text or "").replace("\\n", "\n")
