#!/usr/bin/env python3
"""Remakes assets/fonts from the fonts' npm packages. Needs npm and `pip install fonttools brotli`.

The results are committed, so this runs only when a font or a range of characters changes.
"""

import shutil
import subprocess
import tarfile
import tempfile
import unicodedata
from pathlib import Path

from fontTools.merge import Merger
from fontTools.pens.recordingPen import DecomposingRecordingPen
from fontTools.pens.transformPen import TransformPen
from fontTools.pens.ttGlyphPen import TTGlyphPen
from fontTools.subset import Options, Subsetter, parse_unicodes
from fontTools.ttLib import TTFont

FONTS = Path(__file__).resolve().parent.parent / "assets" / "fonts"
VERSION = "5.3.0"

# Latin with the accents of European names, Greek, punctuation, and raised and lowered characters.
TEXT = "20-7e,a0-17f,391-3c9,3d1,3d5,3f5,2010-2027,2032,2033,2039,203a,2070-209c,20ac,2212"
# Also accents, letter-like symbols, arrows, operators, bracket pieces, shapes, and the bold, italic,
# script and double-struck alphabets.
MATH = (
    f"{TEXT},2b0-2dd,300-30c,332,338,3d6,3f1,2000-200b,2034,2057,2061-2064,20d6,20d7,2102-2138,"
    "2190-2199,21a6,21c0,21cc,21d0-21d5,2200-22ff,2308-230b,239b-23b7,23de,23df,25a0-25cf,2605,2713,"
    "2717,27c2,27e8,27e9,27f5-27fc,2a00-2a06,2a7d,2a7e,2aaf,2ab0,1d400-1d4b5,1d538-1d550,1d6a8-1d71b,"
    "1d7ce-1d7d9"
)
SCRIPTS = ["latin", "latin-ext", "greek"]
# No ligatures: in a formula, `<=` must look like the two keys that type it.
FEATURES = ["ccmp", "kern", "mark", "tnum"]

# package: (its scripts, the characters to keep, its faces)
FAMILIES = {
    "inter": (SCRIPTS, TEXT, ["400-normal", "600-normal"]),
    "stix-two-text": (SCRIPTS, TEXT, ["400-normal", "400-italic", "600-normal", "600-italic"]),
    "stix-two-math": (["latin"], MATH, ["400-normal"]),
    "jetbrains-mono": (SCRIPTS, TEXT, ["400-normal"]),
}


def unpack(family: str, scratch: Path) -> Path:
    """Downloads a family's package and returns its folder."""
    command = ["npm", "pack", "--silent", f"@fontsource/{family}@{VERSION}"]
    archive = subprocess.run(command, cwd=scratch, check=True, capture_output=True, text=True)
    with tarfile.open(scratch / archive.stdout.strip()) as tar:
        tar.extractall(scratch / family, filter="data")
    return scratch / family / "package"


def subset(source: Path, characters: set[int]) -> TTFont:
    """The font cut down to these characters. A MATH table keeps the glyphs that stretch them."""
    font = TTFont(source, recalcTimestamp=False)
    subsetter = Subsetter(Options(layout_features=FEATURES, hinting=False))
    subsetter.populate(unicodes=characters)
    subsetter.subset(font)
    return font


def make_face(sources: list[Path], ranges: str) -> TTFont:
    """One font from the files, one for each script, that a package splits a face into."""
    wanted = set(parse_unicodes(ranges))
    parts = []
    for source in sources:
        font = subset(source, wanted)
        wanted -= font.getBestCmap().keys()
        parts.append(source.with_suffix(".part"))
        font.save(parts[-1])
    return Merger().merge(parts) if len(parts) > 1 else TTFont(parts[0])


def redraw(font: TTFont, character: str, model: str, scale: float, rise: int) -> None:
    """Makes a character a scaled and raised copy of another."""
    source, name = font.getBestCmap()[ord(model)], f"made{ord(character):04X}"
    outline, pen = DecomposingRecordingPen(font.getGlyphSet()), TTGlyphPen(None)
    font.getGlyphSet()[source].draw(outline)
    outline.replay(TransformPen(pen, (scale, 0, 0, scale, 0, rise)))
    font["hmtx"][name] = tuple(round(scale * length) for length in font["hmtx"][source])
    font["glyf"][name] = pen.glyph()
    for table in font["cmap"].tables:
        table.cmap[ord(character)] = name


def complete_math(font: TTFont) -> None:
    """Adds the scripts that the package lacks, and lowers the primes, which MathML raises itself."""
    for scripts, rise in [("ᵀⁱʲᵏⁿᵖ", 360), ("ₐₑₕᵢⱼₖₗₘₙₚᵣₛₜₓ", -150)]:
        for character in scripts:
            redraw(font, character, unicodedata.normalize("NFKC", character), 0.7, rise)
    for prime in "′″‴":
        redraw(font, prime, prime, 1.4, -470)


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        for family, (scripts, ranges, faces) in FAMILIES.items():
            package = unpack(family, Path(scratch))
            shutil.copy(package / "LICENSE", FONTS / f"{family}-LICENSE.txt")
            for face in faces:
                sources = [package / "files" / f"{family}-{s}-{face}.woff2" for s in scripts]
                font = make_face(sources, ranges)
                if "MATH" in font:
                    complete_math(font)
                font.flavor = "woff2"
                font.save(FONTS / f"{family}-{face}.woff2")


if __name__ == "__main__":
    main()
