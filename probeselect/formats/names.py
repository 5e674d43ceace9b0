"""Names as users typed them: tidied, kept apart, and safe in a spreadsheet."""

import re
import unicodedata
from collections.abc import Sequence

from probeselect.model.wording import counted, listed

_CONTROLS = re.compile(r"[\x00-\x1f\x7f\xa0\u202f]+")  # and the no-break spaces
_UNSEEN = re.compile(r"[\u200b\u2060\xad]")
# A lone sign is no formula. Apostrophes in front are matched so that the escape can be undone.
_FORMULA = re.compile(r"(?![+-]\Z)'*[=+\-@\t\r]")
_AS_TEXT = re.compile(r'="([^"]*)"')
_OLIGO = re.compile(r"[ACGTUacgtu]{8,}")
_ROLES = {
    "target": "target strain isolate sample genome organism species taxon accession specimen "
    "virus phage",
    "probe": "probe gene marker oligo oligonucleotide kmer unitig spacer locus loci primer snp "
    "feature candidate variant probeid",
    "sequence": "sequence seq dna rna",
    "class": "class classes group",
    "name": "name id identifier label index key code no number row rowname header",
}
_ROLE_OF = {word: role for role, words in _ROLES.items() for word in words.split()}


def tidy(name: str) -> str:
    """Trimmed, on one line, and without the guards that keep it text in a spreadsheet.

    Names that look the same are made the same, so that they match from one file to another.
    """
    if not name.isascii():
        name = unicodedata.normalize("NFC", _UNSEEN.sub("", name))
    name = (name if name.isprintable() else _CONTROLS.sub(" ", name)).strip()
    if name.startswith("'") and _FORMULA.match(name, 1):
        return name[1:]
    if name.startswith('="') and (match := _AS_TEXT.fullmatch(name)):
        return match[1]
    return name


def guarded(text: str) -> str:
    """With an apostrophe in front if a spreadsheet would take it for a formula."""
    return f"'{text}" if _FORMULA.match(text) else text


def oligo_in(name: str) -> str:
    """The DNA that a name spells, or ""."""
    return name.upper().replace("U", "T") if _OLIGO.fullmatch(name) else ""


def role(title: str) -> str | None:
    """What a column's title says that it holds: a key of `_ROLES`, or None for any other text.

    "Strain ID" holds targets and "Probe sequence" sequences; "strain_1" is a name, not a title.
    """
    title = re.sub(r"\(?5'?\s*(-|->|to)\s*3'?\)?", "", tidy(title[:80]))
    words = re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", title).lower())
    roles = [_ROLE_OF.get(word) or _ROLE_OF.get(word.removesuffix("s")) for word in words]
    if not roles or None in roles:
        return None
    if "sequence" in roles:
        return "name" if "name" in roles else "sequence"
    return next((found for found in roles if found != "name"), "name")


def kept_apart(names: Sequence[str], noun: str, prefix: str) -> tuple[list[str], list[str]]:
    """Unique names, and warnings. An empty name becomes `prefix` and the position."""
    taken = set(names)
    if len(taken) == len(names) and "" not in taken:
        return list(names), []
    unique: list[str] = []
    made_up: list[str] = []
    renamed: list[str] = []
    copies: dict[str, int] = {}
    for position, given in enumerate(names, 1):
        name = stem = given or f"{prefix}{position}"
        if given and given not in copies:
            copies[given] = 1
        else:
            while name in taken:
                copies[stem] = copies.get(stem, 1) + 1
                name = f"{stem}_{copies[stem]}"
            taken.add(name)
            (renamed if given else made_up).append(name)
        unique.append(name)
    warnings = []
    if renamed:
        warnings.append(
            f"{counted(len(renamed), f'repeated {noun} name')} got a suffix: {listed(renamed)}."
        )
    if made_up:
        warnings.append(f"{counted(len(made_up), noun)} had no name, now {listed(made_up)}.")
    return unique, warnings


def shown(text: str) -> str:
    """Quoted for a message, and cut if long."""
    text = tidy(text[:200])
    return f'"{text}"' if len(text) <= 60 else f'"{text[:57]}..."'


def first_word(text: str) -> str:
    return "".join(text.split(None, 1)[:1])
