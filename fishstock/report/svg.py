"""Fit matplotlib's SVG to WeasyPrint."""

import re
import unicodedata
from dataclasses import dataclass
from xml.etree import ElementTree

SVG, XLINK = "http://www.w3.org/2000/svg", "http://www.w3.org/1999/xlink"
_EXCESS_DIGITS = re.compile(r"(?<=\d\.\d\d)\d+")
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
ANCHOR_SHIFT = {"start": 0, "middle": -50, "end": -100}


@dataclass(frozen=True)
class Label:
    """Text to set over a figure. The place of its baseline and its size are in points.

    `shift` moves it by a percentage of its own width.
    """

    text: str
    x: float
    y: float
    size: float
    shift: int


def printable(text: str) -> str:
    """With a mark in place of each character that SVG and HTML cannot hold."""
    return _NOT_IN_XML.sub("\N{REPLACEMENT CHARACTER}", text)


def _ungroup(parent: ElementTree.Element) -> None:
    """Drop the groups that only name things. WeasyPrint's time goes by the number of elements."""
    children = []
    for child in parent:
        _ungroup(child)
        child.tail = None
        children += (
            list(child) if child.tag == f"{{{SVG}}}g" and set(child.attrib) <= {"id"} else [child]
        )
        if "d" in child.attrib:
            child.set("d", " ".join(_EXCESS_DIGITS.sub("", child.attrib["d"]).split()))
    parent[:] = children


def _needs_shaping(text: str) -> bool:
    """Whether its letters join, combine or run from right to left."""
    return any(
        unicodedata.bidirectional(c) in ("R", "AL") or unicodedata.category(c).startswith("M")
        for c in text
    )


def _lift_labels(root: ElementTree.Element) -> list[Label]:
    """Take out the level text that WeasyPrint would garble: in SVG it sets one letter at a time."""
    labels = []
    for parent in root.iter():
        for text in parent.findall(f"{{{SVG}}}text"):
            level = text.get("transform", "").startswith(("rotate(-0 ", "rotate(0 "))
            if level and _needs_shaping(text.text or ""):
                style = dict(re.findall(r"([\w-]+): ([^;]+)", text.get("style", "")))
                size = float(style["font-size"].removesuffix("px"))
                x, y = float(text.attrib["x"]), float(text.attrib["y"])
                shift = ANCHOR_SHIFT[style.get("text-anchor", "start")]
                labels.append(Label(text.text or "", x, y, size, shift))
                parent.remove(text)
    return labels


def prepared(svg: str, for_pdf: bool) -> tuple[str, list[Label]]:
    """The compacted SVG, and the labels that a PDF must set over it."""
    ElementTree.register_namespace("", SVG)
    ElementTree.register_namespace("xlink", XLINK)
    root = ElementTree.fromstring(printable(svg))
    _ungroup(root)
    labels = _lift_labels(root) if for_pdf else []
    return ElementTree.tostring(root, encoding="unicode"), labels
