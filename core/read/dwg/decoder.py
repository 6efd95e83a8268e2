"""A program of its own that prints a DWG's tables and entities as JSON.

    python decoder.py FILE

ezdwg is native code, which a damaged file can crash or hang. So this is never imported.
"""

import json
import sys
from collections import Counter
from typing import Any

MOST_MEMORY = 4 * 2**30
_PARTS = ("BLOCK", "ENDBLK", "SEQEND", "VERTEX")  # of other entities


def decoded(path: str) -> dict[str, Any]:
    """All that the reader needs of a file, as plain values."""
    import ezdwg

    document = ezdwg.read(path)
    entities: list[list[Any]] = []
    for entity in document.entities().query():
        space, owner = document.entity_placement(entity.handle) or (2, None)
        entities.append([entity.dxftype, entity.handle, space, owner, entity.dxf])
    found = {entity[1] for entity in entities}
    missed = Counter(
        kind
        for handle, _, _, _, kind, group in ezdwg.raw.list_object_headers_with_type(path)
        if group == "E" and handle not in found and not kind.startswith(_PARTS)
    )
    blocks = {handle: {"name": name} for handle, name in ezdwg.raw.decode_block_header_names(path)}
    blocks.update({block["handle"]: block for block in ezdwg.raw.decode_write_blocks(path)})
    keys = ("handle", "name", "color", "on", "frozen", "plot", "lineweight", "linetype")
    return {
        "unit": document.insunits or 0,
        "layers": [{key: getattr(layer, key) for key in keys} for layer in document.layers],
        "linetypes": document.linetypes(),
        "layouts": document.layouts(),
        "blocks": list(blocks.items()),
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
