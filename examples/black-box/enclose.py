"""An enclose stage that samples model.step at the corners of each box. It proves nothing.

    mkgrid system.toml | python3 enclose.py | scc | verify | conley | render -o out.svg

The format is described in docs/reference/stream.md. The ends of the domain must be plain numbers or fractions.
"""

import functools
import itertools
import math
import struct
import sys
import zlib
from fractions import Fraction

import msgpack

from model import step

OK, FAILED = 0, 2
CHUNK = 4096  # boxes in one record
MARGIN = 0.25  # in cells, for what the map does between the samples


class Upstream(Exception):
    """An earlier stage failed and has said why. The argument is its error record."""


def read(data):
    """Return the records before `end`, and their bytes."""
    unpacker = msgpack.Unpacker(max_buffer_size=len(data))
    unpacker.feed(data)
    records, offset = [], 0
    for record in unpacker:
        if not isinstance(record, dict):
            raise ValueError("the input is not a Morseflow stream")
        if record.get("type") == "error":
            raise Upstream(record)
        if record.get("type") == "end":
            if record["crc32"] != zlib.crc32(data[:offset]):
                raise ValueError("the stream is damaged")
            return records, data[:offset]
        records.append(record)
        offset = unpacker.tell()
    raise ValueError("the stream is cut short")


def grid(records, dimension):
    """Yield the cells of each box, in the order that numbers the boxes."""
    for record in records:
        if record["type"] == "boxes" and record["role"] == "grid":
            for *row, first, count in struct.iter_unpack(f"<{dimension + 1}i", record["runs"]):
                for last in range(first, first + count):
                    yield (*row, last)


def sampler(header):
    """Return the function that gives a box its status and corners."""
    axes, cells = header["system"]["axes"], header["cells"]
    los = [float(Fraction(axis["lo"])) for axis in axes]
    widths = [(float(Fraction(axis["hi"])) - lo) / n for axis, lo, n in zip(axes, los, cells)]

    @functools.lru_cache(maxsize=1 << 16)
    def sample(vertex):
        point = step(*(lo + i * width for lo, i, width in zip(los, vertex, widths)))
        return [(value - lo) / width for value, lo, width in zip(point, los, widths)]

    def image(box):
        points = [sample(vertex) for vertex in itertools.product(*((i, i + 1) for i in box))]
        corners = []
        for own, n, values in zip(box, cells, zip(*points)):
            if not all(map(math.isfinite, values)):
                return FAILED, [0] * (2 * len(box))
            for end in min(values) - MARGIN, max(values) + MARGIN:
                corners.append(min(max(math.floor(end), -1), n) - own)
        return OK, corners

    return image


def enclose(records):
    """Yield the records that this stage adds."""
    header = records[0]
    if header["version"] != 1 or any(record["type"] == "enclosure" for record in records):
        raise ValueError("the input must be a version 1 stream straight from mkgrid")
    if header["system"]["kind"] != "map" or any(axis["periodic"] for axis in header["system"]["axes"]):
        raise ValueError("the system must be a map with no periodic axis")
    image = sampler(header)
    boxes = list(grid(records, len(header["cells"])))
    yield {"type": "stage", "command": ["python3", *sys.argv]}
    yield {"type": "enclosure", "rigorous": False}
    for first in range(0, len(boxes), CHUNK):
        status, corners = zip(*map(image, boxes[first : first + CHUNK]))
        numbers = list(itertools.chain(*corners))
        yield {
            "type": "images",
            "first": first,
            "count": len(status),
            "width": 4,
            "status": bytes(status),
            "corners": struct.pack(f"<{len(numbers)}i", *numbers),
        }


def main():
    out = sys.stdout.buffer
    try:
        records, data = read(sys.stdin.buffer.read())
        data += b"".join(map(msgpack.packb, enclose(records)))
    except Upstream as failure:
        out.write(msgpack.packb(failure.args[0]))
        return 2
    except ValueError as error:
        print(f"enclose.py: {error}", file=sys.stderr)
        out.write(msgpack.packb({"type": "error", "stage": "enclose.py", "message": str(error)}))
        return 2
    out.write(data + msgpack.packb({"type": "end", "crc32": zlib.crc32(data)}))
    return 0


if __name__ == "__main__":
    sys.exit(main())
