"""Convert the bytes of a text file to UTF-8."""

import codecs
import re
from functools import partial

from fishstock.core.errors import InputError
from fishstock.core.issue import Issue, Place, ReadingError
from fishstock.readers.wording import open_fix

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_NAMES = {"utf-8-sig": "UTF-8", "cp1252": "Windows-1252"}
_WESTERN = ("cp1252", "mac_roman", "cp850")
_ALPHABETS = ("cp1250", "cp1251", "cp1253", "cp1254", "cp1256", "cp874")
_OTHERS = (*_ALPHABETS, "gb18030", "big5hkscs", "cp932", "cp949")
_LETTERS = "áàâãäåæçðéèêëíìîïñóòôõöøœþúùûü"
_USUAL = set(f"{_LETTERS}{_LETTERS.upper()}Ýß\xa0–—’‘“”«»…°ºª±×·•²³¼½¾µ€£©®™´")
_MISPLACED = re.compile(
    r"[a-z][À-Þ]"  # a capital inside a word
    r"|[a-z][–—“”…][a-z]{2}|\b[Aa]–o|[a-z][²³¼½¾£©®ª][a-z]"  # a sign inside one
    r"|[À-ÿ]{4}|^(?=.*\w)[^\0-\x7f]{4,}$",  # accents alone
    re.MULTILINE,
)
SAMPLE_BYTES = 200_000
GUESSED = "(assumed)"  # follows the name of an encoding that was guessed


def to_utf8(content: bytes, name: str, encoding: str | None) -> tuple[bytes, str]:
    """Return the text as UTF-8 without a byte-order mark, and how its encoding is described."""
    marked = next((codec for mark, codec in _MARKS if content.startswith(mark)), None)
    codec = marked or _wide(content) or ("utf-8" if _is_utf8(content) else None)
    if encoding and not marked and codec != "utf-8":
        codec = encoding
    if codec is None and _is_mostly_utf8(content):
        mended = re.sub("[\udc80-\udcff]", _as_western, content.decode(errors="surrogateescape"))
        return to_utf8(mended.encode(), name, None)[0], "UTF-8 with stray Windows-1252 letters"
    guessed = codec is None
    codec = codec or _code_page(content)
    try:
        text = content if codec == "utf-8" else content.decode(codec).encode()
    except UnicodeError as error:
        line = content.count(b"\n", 0, getattr(error, "start", 0)) + 1
        problem = f"the text is not {codec}. Save it as CSV UTF-8."
        other = open_fix("encoding", "you know its encoding")
        raise ReadingError(Issue("problem", problem, Place(name, line), [other])) from None
    start = text[:SAMPLE_BYTES]
    if len(re.findall(rb"[\x01-\x08]", start)) > len(start) / 100 or start.startswith(b"%PDF"):
        raise InputError(f"{name}: is not a table. Save it as CSV, TSV, XLSX, XLS or ODS.")
    text = text.replace(b"\0", b"")  # the padding of fixed-width exports
    label = _NAMES.get(codec, codec.upper())
    return text, f"{label} {GUESSED}" if guessed else label


def _is_utf8(content: bytes) -> bool:
    try:
        return content.isascii() or bool(content.decode())
    except UnicodeDecodeError:
        return False


def _is_mostly_utf8(content: bytes) -> bool:
    """Tell if it is UTF-8 into which some rows from a Windows program were pasted."""
    text = content[:SAMPLE_BYTES].decode(errors="replace")
    return len(re.findall("[\xa0-\u017f–’]", text)) > text.count("\ufffd")


def _as_western(escaped: re.Match[str]) -> str:
    return escaped[0].encode(errors="surrogateescape").decode("cp1252", "replace")


def _wide(content: bytes) -> str | None:
    """Recognise UTF-16 without a byte-order mark, by the zero byte beside each digit."""
    start = content[:2000]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 5 > 4 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _code_page(content: bytes) -> str:
    """Guess the code page. It is Windows-1252, unless the words look wrong in that.

    A table has too few words for a statistical detector to tell the Western code pages apart, so
    chardet only says whether it is one of the others.
    """
    fields = re.split(rb"[,;\t\r\n]", content[:SAMPLE_BYTES])
    sample = b"\n".join(dict.fromkeys(field for field in fields if not field.isascii()))
    if not _odd_letters(sample, "cp1252"):
        return "cp1252"
    if re.search("[ぁ-ヶ]{3}", sample.decode("cp932", "replace")):
        return "cp932"  # chardet rules it out when the names are mostly kana
    import chardet

    found = chardet.detect(sample, include_encodings=_WESTERN + _OTHERS, compat_names=False)
    if found["encoding"] in _OTHERS:
        return found["encoding"]
    return min(_WESTERN, key=partial(_odd_letters, sample))


def _odd_letters(sample: bytes, codec: str) -> int:
    """Count the letters that Western European names would not have in that place."""
    text = sample.decode(codec, "replace")
    unusual = sum(not letter.isascii() and letter not in _USUAL for letter in text)
    return unusual + len(_MISPLACED.findall(text)) + 100 * text.count("\ufffd")
