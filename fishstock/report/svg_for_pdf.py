"""Rewrite matplotlib's SVG so that WeasyPrint draws it quickly and its text correctly."""

import re
import unicodedata
from dataclasses import dataclass
from itertools import cycle, groupby
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from fishstock.report.text_width import text_width

SVG, XLINK = "http://www.w3.org/2000/svg", "http://www.w3.org/1999/xlink"
HREF = f"{{{XLINK}}}href"
_DECLARATION = re.compile(r"([\w-]+): ([^;]+)")
_NUMBER = re.compile("[0-9.,]+")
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


def replace_control_characters(text: str) -> str:
    """Replace each character that SVG and HTML cannot hold by a replacement mark."""
    return _NOT_IN_XML.sub("\N{REPLACEMENT CHARACTER}", text)


def _flatten(parent: Element) -> None:
    """Drop the groups that only name things, and turn styles into attributes, which need no CSS."""
    children = []
    for child in parent:
        _flatten(child)
        child.tail = None
        child.attrib.update(_DECLARATION.findall(child.attrib.pop("style", "")))
        if "d" in child.attrib:
            child.set("d", " ".join(_EXCESS_DIGITS.sub("", child.attrib["d"]).split()))
        is_name = child.tag == f"{{{SVG}}}g" and set(child.attrib) <= {"id"}
        is_blank = child.get("fill") == "none" and "stroke" not in child.attrib
        if not (child.tag == f"{{{SVG}}}style" or (is_blank and child.tag == f"{{{SVG}}}path")):
            children += list(child) if is_name else [child]
    parent[:] = children


def _move_path(path: str, use: Element) -> str:
    """Move a path to the place of a <use>. Matplotlib's paths have only absolute x, y pairs."""
    shift = cycle(float(use.get(name, 0)) for name in "xy")
    return " ".join(w if w.isalpha() else f"{float(w) + next(shift):.2f}" for w in path.split())


def _style_of(element: Element) -> dict[str, str]:
    return {name: value for name, value in element.items() if name not in ("x", "y", "d", "id")}


def _join_markers(parent: Element, shapes: dict[str, Element]) -> None:
    """Make one path of each run of equal markers, unless their overlaps would show."""
    children: list[Element] = []
    for style, same in groupby(parent, _style_of):
        run, shape = list(same), shapes.get(style.pop(HREF, "")[1:])
        overlaps_show = len(run) > 1 and (
            any("opacity" in name for name in style)
            or style.get("fill", "none") not in ("none", style.get("stroke", style.get("fill")))
        )
        if shape is None or overlaps_show or "transform" in shape.attrib:
            children += run
            for child in run:
                _join_markers(child, shapes)
        else:
            outline = " ".join(_move_path(shape.attrib["d"], use) for use in run)
            children.append(Element(shape.tag, style | _style_of(shape), d=outline))
    parent[:] = children


def _share_clips(root: Element) -> None:
    """Clip each run of elements once."""
    children: list[Element] = []
    for clip, run in groupby(root, lambda e: "transform" not in e.attrib and e.get("clip-path")):
        if not clip:
            children += run
            continue
        children.append(group := Element(f"{{{SVG}}}g", {"clip-path": clip}))
        for element in run:
            del element.attrib["clip-path"]
            is_bare = element.tag == group.tag and not element.attrib
            group.extend(list(element) if is_bare else [element])
    root[:] = children


def _compact(root: Element) -> None:
    """Reduce the number of elements and of styles, as WeasyPrint's time grows with both."""
    _flatten(root)
    root.attrib |= {"stroke-linejoin": "round", "stroke-linecap": "butt"}  # matplotlib's <style>
    shapes = {path.attrib["id"]: path for path in root.iter(f"{{{SVG}}}path") if path.get("id")}
    _join_markers(root, shapes)
    root[:] = sorted(root, key=lambda element: element.tag == f"{{{SVG}}}defs")
    _share_clips(root)


def _needs_shaping(text: str) -> bool:
    """Return whether the letters join, combine or run from right to left."""
    return any(
        unicodedata.bidirectional(c) in ("R", "AL") or unicodedata.category(c).startswith("M")
        for c in text
    )


def _extract_labels(root: Element) -> list[Label]:
    """Remove and return horizontal text that WeasyPrint, going letter by letter, would spoil."""
    labels = []
    for parent in root.iter():
        for text in parent.findall(f"{{{SVG}}}text"):
            horizontal = text.get("transform", "rotate(0 ").startswith(("rotate(-0 ", "rotate(0 "))
            if horizontal and _needs_shaping(text.text or ""):
                size = float(text.attrib["font-size"].removesuffix("px"))
                x, y = float(text.attrib["x"]), float(text.attrib["y"])
                shift = ANCHOR_SHIFT[text.get("text-anchor", "start")]
                labels.append(Label(text.text or "", x, y, size, shift))
                parent.remove(text)
    return labels


def _number_style(element: Element) -> dict[str, str] | None:
    """Return the element's style if it is a horizontal, left-aligned number, or else None."""
    is_number = element.tag == f"{{{SVG}}}text" and _NUMBER.fullmatch(element.text or "")
    is_horizontal = element.get("text-anchor") == "start" and "transform" not in element.attrib
    return _style_of(element) if is_number and is_horizontal else None


def _join_numbers(root: Element) -> None:
    """Make one element of each run of numbers, such as a scale's, with a place for each digit."""
    children: list[Element] = []
    for style, same in groupby(root, _number_style):
        run = list(same)
        if style is None:
            children += run
            continue
        size = float(style["font-size"].removesuffix("px"))
        digits = [(t, (t.text or "")[:at]) for t in run for at in range(len(t.text or ""))]
        xs = (f"{float(t.attrib['x']) + size * text_width(before):.2f}" for t, before in digits)
        ys = (text.attrib["y"] for text, _ in digits)
        children.append(Element(run[0].tag, style, x=" ".join(xs), y=" ".join(ys)))
        children[-1].text = "".join(text.text or "" for text in run)
    root[:] = children


def prepare_svg(svg: str, for_pdf: bool) -> tuple[str, list[Label]]:
    """Return the compacted SVG, and the labels that a PDF must place over it."""
    ElementTree.register_namespace("", SVG)
    ElementTree.register_namespace("xlink", XLINK)
    root = ElementTree.fromstring(replace_control_characters(svg))
    _compact(root)
    labels = []
    if for_pdf:
        labels = _extract_labels(root)
        _join_numbers(root)
    return ElementTree.tostring(root, encoding="unicode"), labels
