"""The scene as PNG, drawn by Pillow."""

from __future__ import annotations

import contextlib
import io
from collections.abc import Iterator
from itertools import pairwise

from PIL import Image, ImageDraw, ImageFont

from tw_exact.drawing.scene import COLUMN, FONT_SIZE, STROKE, Label, Link, Point, Scene, columns

# Pixels to a unit, for text that stays sharp when zoomed.
SCALE = 2
CURVE_STEPS = 24
# Monospaced fonts of Linux and macOS. Without any, Pillow's own font serves, which has only ASCII.
FONTS = (
    "DejaVuSansMono.ttf",
    "LiberationMono-Regular.ttf",
    "NotoSansMono-Regular.ttf",
    "Menlo.ttc",
)
NO_SUCH_CHARACTER = "\U0010ffff"

Font = ImageFont.FreeTypeFont


def render(scene: Scene) -> bytes:
    width, height = _scaled(scene.size)
    image = Image.new("RGB", (round(width), round(height)), "white")
    canvas = ImageDraw.Draw(image)
    for link in scene.links:
        steps = list(pairwise(map(_scaled, _trace(link))))
        for step in steps[::2] if link.dashed else steps:
            canvas.line(step, STROKE, SCALE)
    for box in scene.boxes:
        (x, y), (width, height) = _scaled(box.corner), _scaled(box.size)
        border = SCALE * (3 if box is scene.boxes[0] else 1)
        frame = (x, y, x + width, y + height)
        canvas.rounded_rectangle(frame, 5 * SCALE, box.colour, STROKE, border)
    font = _font()
    missing = _missing(font, {c for label in scene.labels for c in label.text})
    for label in scene.labels:
        _write(canvas, label, font, missing)
    file = io.BytesIO()
    image.save(file, "PNG", compress_level=3)
    return file.getvalue()


def _scaled(point: Point) -> Point:
    return SCALE * point[0], SCALE * point[1]


def _trace(link: Link) -> Iterator[Point]:
    """Points along the link, close enough for every other step to make a dash."""
    start, a, b, c, d = link.points
    straight = int(abs(a[0] - start[0]) + abs(a[1] - start[1])) // 4
    for step in range(straight):
        yield _blend(start, a, step / straight)
    for step in range(CURVE_STEPS + 1):
        points = [a, b, c, d]
        while len(points) > 1:
            points = [_blend(p, q, step / CURVE_STEPS) for p, q in pairwise(points)]
        yield points[0]


def _blend(p: Point, q: Point, share: float) -> Point:
    return p[0] + share * (q[0] - p[0]), p[1] + share * (q[1] - p[1])


def _font() -> Font:
    for name in FONTS:
        with contextlib.suppress(OSError):
            return ImageFont.truetype(name, SCALE * FONT_SIZE)
    font = ImageFont.load_default(SCALE * FONT_SIZE)
    assert isinstance(font, Font)
    return font


def _missing(font: Font, characters: set[str]) -> dict[int, str]:
    """Escapes for the characters that the font would draw as the same empty box."""
    blank = bytes(font.getmask(NO_SUCH_CHARACTER))
    unknown = (c for c in characters if not c.isascii() and bytes(font.getmask(c)) == blank)
    return {ord(c): ascii(c)[1:-1] for c in unknown}


def _write(canvas: ImageDraw.ImageDraw, label: Label, font: Font, missing: dict[int, str]) -> None:
    """In smaller type, if the text would leave its box."""
    text, room = label.text.translate(missing), SCALE * COLUMN * (columns(label.text) + 0.5)
    if (length := font.getlength(text)) > room:
        font = font.font_variant(size=max(1, font.size * room / length))
    canvas.text(_scaled(label.at), text, label.colour, font, anchor="ls")
