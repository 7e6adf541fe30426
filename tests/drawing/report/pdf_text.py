"""Reads back the text of a PDF that Qt wrote, the way a viewer does: through each font's map to Unicode."""

import re
import unicodedata
import zlib


def pages_of(path):
    """For each page, its lines of text in the order of writing."""
    data = path.read_bytes()
    assert data.startswith(b"%PDF") and data.rstrip().endswith(b"%%EOF")
    objects = {int(number): body for number, body in re.findall(rb"(?ms)^(\d+) 0 obj\n(.*?)^endobj", data)}

    def stream(reference):
        body = objects[int(reference)]
        raw = body.partition(b"stream\n")[2]
        return zlib.decompressobj().decompress(raw) if b"FlateDecode" in body else raw

    fonts = {
        number: _letters(stream(found[1]))
        for number, body in objects.items()
        if (found := re.search(rb"/ToUnicode (\d+)", body[:600]))
    }
    contents = [re.search(rb"/Contents (\d+)", body) for body in objects.values() if b"/Type /Page\n" in body[:60]]
    return [_lines(stream(found[1]), fonts) for found in contents]


def _letters(unicode_map):
    letters = {}
    for first, last, targets in re.findall(
        rb"<(\w{4})> <(\w{4})> (<\w+>|\[.*?\])", unicode_map.partition(b"bfrange")[2], re.S
    ):
        codes = [bytes.fromhex(each.decode()).decode("utf-16-be") for each in re.findall(rb"<(\w+)>", targets)]
        for step, glyph in enumerate(range(int(first, 16), int(last, 16) + 1)):
            letters[glyph] = codes[step] if targets.startswith(b"[") else chr(ord(codes[0]) + step)
    # Qt maps the glyph of a space to a tab, which viewers read as a space.
    return {
        glyph: " " if letter.isspace() else unicodedata.normalize("NFKC", letter) for glyph, letter in letters.items()
    }


def _lines(content, fonts):
    runs = re.findall(rb"(?s)BT\n/F(\d+) (.*?)ET\n", content)
    return [
        "".join(fonts[int(font)][int(glyph, 16)] for glyph in re.findall(rb"<(\w+)> Tj", run)) for font, run in runs
    ]


def text_of(path):
    return " ".join(line for page in pages_of(path) for line in page)
