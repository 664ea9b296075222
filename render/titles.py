"""Type set straight on a film's frames: headlines in the corners, and tags on things in view."""

from collections.abc import Iterable
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from lindenform.render.video import font

INK, QUIET = (28, 36, 48), (78, 90, 106)


class Text(NamedTuple):
    """A line of text.

    Attributes:
        words: What it says.
        at: Its column, and the row of its baseline.
        pixels: The size of its type.
        align: The share of its width that is left of `at`: 0, 0.5 or 1.
        color: Red, green and blue, from 0 to 255.
        bold: Whether it is set in bold.
    """

    words: str
    at: tuple[float, float]
    pixels: int
    align: float = 0.0
    color: tuple[int, int, int] = INK
    bold: bool = False


def write(frame: np.ndarray, texts: Iterable[Text]) -> np.ndarray:
    """Set text on a frame in place, and return the frame. What falls outside it is cut off."""
    for text in texts:
        mask, ascent = _mask(text.words, text.pixels, text.bold)
        x, y = round(text.at[0] - text.align * mask.shape[1]), round(text.at[1]) - ascent
        mask = mask[max(-y, 0) :, max(-x, 0) :]
        patch = frame[max(y, 0) :, max(x, 0) :][: mask.shape[0], : mask.shape[1]]
        share = mask[: patch.shape[0], : patch.shape[1], None]
        patch[:] = patch + share * (np.array(text.color, np.float32) - patch) + 0.5
    return frame


def headlines(size: tuple[int, int], left: tuple[str, str], right: tuple[str, str]) -> list[Text]:
    """Lay out a bold line above a quiet one in each top corner, shrunk to fit if need be."""
    width, height = size
    large = max(13, round(min(height / 21, width / 24)))
    margin, baseline, texts = 0.9 * large, 0.55 * large, []
    for row, pixels in enumerate((large, max(11, round(0.56 * large)))):
        bold, line = not row, f"{left[row]}   {right[row]}"
        baseline += (1.55 if row else 1.0) * pixels
        while pixels > 6 and _font(pixels, bold).getlength(line) > width - 2 * margin:
            pixels -= 1
        for words, x, align in ((left[row], margin, 0), (right[row], width - margin, 1)):
            texts.append(Text(words, (x, baseline), pixels, align, INK if bold else QUIET, bold))
    return texts


@lru_cache(maxsize=64)
def _font(pixels: int, bold: bool) -> ImageFont.FreeTypeFont:
    if not bold:
        return font(pixels)
    path = Path(str(font(pixels).path)).with_stem("DejaVuSans-Bold")
    return ImageFont.truetype(str(path), pixels)


@lru_cache(maxsize=256)
def _mask(words: str, pixels: int, bold: bool) -> tuple[np.ndarray, int]:
    """Return how much of each pixel some text covers, and the row of its baseline."""
    face = _font(pixels, bold)
    ascent, descent = face.getmetrics()
    picture = Image.new("L", (round(face.getlength(words)) + 1, ascent + descent))
    ImageDraw.Draw(picture).text((0, 0), words, 255, face)
    return np.asarray(picture, np.float32) / 255, ascent
