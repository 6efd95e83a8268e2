"""A program of its own that prints a DWG's tables and entities as JSON.

    python decoder.py FILE

ezdwg is native code, which a damaged file can crash or hang. So this is never imported.
"""

import json
import sys
from collections import Counter
from pathlib import Path
from typing import Any

MOST_MEMORY = 4 * 2**30
_PARTS = ("BLOCK", "ENDBLK", "SEQEND", "VERTEX")  # of other entities


def check_sums(data: bytes, offsets: list[int]) -> None:
    """Refuse a file in which an object fails its checksum. ezdwg would misread the object."""
    table = list(range(256))
    for _ in range(8):
        table = [value >> 1 ^ (0xA001 if value & 1 else 0) for value in table]
    for offset in offsets:
        size, start = int.from_bytes(data[offset : offset + 2], "little"), offset + 2
        if size & 0x8000:  # a second word follows
            size += (int.from_bytes(data[start : start + 2], "little") << 15) - 0x8000
            start += 2
        crc = 0xC0C1
        for byte in data[offset : start + size + 2]:  # with its own sum, an object sums to 0
            crc = crc >> 8 ^ table[(crc ^ byte) & 255]
        if crc:
            raise ValueError("an object's checksum is wrong")


def decoded(path: str) -> dict[str, Any]:
    """The tables and entities of a file, as plain values."""
    import ezdwg

    document = ezdwg.read(path)
    headers = ezdwg.raw.list_object_headers_with_type(path)
    if document.version <= "AC1015":  # later versions keep their objects in packed pages
        check_sums(Path(path).read_bytes(), [header[1] for header in headers])
    entities: list[list[Any]] = []
    for entity in document.entities().query():
        space, owner = document.entity_placement(entity.handle) or (2, None)
        entities.append([entity.dxftype, entity.handle, space, owner, entity.dxf])
    found = {entity[1] for entity in entities}
    missed = Counter(
        kind
        for handle, _, _, _, kind, group in headers
        if group == "E" and handle not in found and not kind.startswith(_PARTS)
    )
    names = dict(ezdwg.raw.decode_block_header_names(path))
    bases = {block["handle"]: block["base_point"] for block in ezdwg.raw.decode_write_blocks(path)}
    records = [header[0] for header in headers if header[4] == "BLOCK_HEADER"]
    keys = ("handle", "name", "color", "on", "frozen", "plot", "lineweight", "linetype")
    return {
        "unit": document.insunits or 0,
        "layers": [{key: getattr(layer, key) for key in keys} for layer in document.layers],
        "linetypes": document.linetypes(),
        "layouts": document.layouts(),
        "blocks": [(h, names.get(h, ""), bases.get(h, (0, 0, 0))) for h in records],
        "placed": [(row[0], row[2]) for row in ezdwg.raw.decode_insert_write_properties(path)],
        "entities": [entity for entity in entities if not entity[0].startswith(_PARTS)],
        "missed": missed,
    }


if __name__ == "__main__":
    if sys.platform == "linux":
        import resource

        most = resource.getrlimit(resource.RLIMIT_DATA)[0]
        if not 0 <= most <= MOST_MEMORY:
            resource.setrlimit(resource.RLIMIT_DATA, (MOST_MEMORY, MOST_MEMORY))
    sys.stdout.write(json.dumps(decoded(sys.argv[1]), default=str))
