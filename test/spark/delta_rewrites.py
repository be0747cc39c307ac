"""What deltalake reads but does not write: checkpoints in parts, V2 checkpoints and deletion vectors."""

import base64
import json
import struct
import uuid
import zlib

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq
from pyroaring import BitMap

Z85 = bytes.maketrans(
    b"0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz!#$%&()*+-;<=>?@^_`{|}~",
    b"0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ.-:+=^!/*?&<>()[]{}@%$#",
)


def take_checkpoint(path):
    log = path / "_delta_log"
    [file] = log.glob("*.checkpoint.parquet")
    table = pq.read_table(file)
    file.unlink()
    (log / "_last_checkpoint").unlink()
    return log, file.name[:20], table


def split_checkpoint(path):
    log, version, table = take_checkpoint(path)
    for part in range(3):
        rows = table.take(list(range(part, table.num_rows, 3)))
        # Tombstones make the first part longer than a reader's batch.
        tombstones = [{"remove": {"path": "gone.parquet", "dataChange": False}}] * (0 if part else 17_000)
        rows = pa.concat_tables([pa.Table.from_pylist(tombstones, table.schema), rows])
        pq.write_table(rows, log / f"{version}.checkpoint.{part + 1:010}.{3:010}.parquet")


def to_v2_checkpoint(path, extension):
    log, version, table = take_checkpoint(path)
    (log / "_sidecars").mkdir()
    adds = table.filter(pc.field("add").is_valid()).select(["add", "remove"])
    actions = [
        {"checkpointMetadata": {"version": int(version)}},
        {
            "protocol": {
                "minReaderVersion": 3,
                "minWriterVersion": 7,
                "readerFeatures": ["v2Checkpoint"],
                "writerFeatures": ["v2Checkpoint"],
            }
        },
        {"metaData": table.filter(pc.field("metaData").is_valid())["metaData"][0].as_py(maps_as_pydicts="strict")},
    ]
    for number, rows in enumerate([adds.slice(0, 1), adds.slice(1)]):
        file = log / "_sidecars" / f"{uuid.UUID(int=number)}.parquet"
        pq.write_table(rows, file)
        actions.append({"sidecar": {"path": file.name, "sizeInBytes": file.stat().st_size, "modificationTime": 0}})

    file = log / f"{version}.checkpoint.{uuid.UUID(int=9)}.{extension}"
    if extension == "json":
        file.write_text(lines(actions))
        return
    sidecar = pa.struct([("path", pa.string()), ("sizeInBytes", pa.int64()), ("modificationTime", pa.int64())])
    own = [("checkpointMetadata", pa.struct([("version", pa.int64())])), ("sidecar", sidecar)]
    schema = pa.schema([table.schema.field("protocol"), table.schema.field("metaData"), *own])
    pq.write_table(pa.Table.from_pylist(actions, schema), file)


def add_deletion_vectors(path, rows):
    """Three commits, each deleting more of the one file: a few rows, then every third, then a long run."""
    log = path / "_delta_log"
    actions = [json.loads(line) for line in (log / f"{0:020}.json").read_text().splitlines()]
    [add] = [action["add"] for action in actions if "add" in action]
    deleted = BitMap()
    for version, more in enumerate([[0, 3, rows - 1], range(0, rows, 3), range(rows // 2, rows - 2)], 1):
        deleted.update(more)
        deleted.run_optimize()
        data = struct.pack("<IQI", 1681511377, 1, 0) + deleted.serialize()
        descriptor = inline(data) if version == 1 else in_file(path, data, uuid.UUID(int=version), "ab"[: 2 * (version - 2)])
        remove = {"path": add["path"], "dataChange": True, "deletionVector": add.get("deletionVector")}
        add = {**add, "deletionVector": {**descriptor, "sizeInBytes": len(data), "cardinality": len(deleted)}}
        # Writers put these in either order.
        (log / f"{version:020}.json").write_text(lines([{"remove": remove}, {"add": add}][:: (-1) ** version]))


def inline(data):
    return {"storageType": "i", "pathOrInlineDv": z85(data)}


def in_file(path, data, id, prefix):
    """After another vector, as when one commit deletes from several files."""
    (path / prefix).mkdir(exist_ok=True)
    frames = [struct.pack(">I", len(one)) + one + struct.pack(">I", zlib.crc32(one)) for one in [data[:4] + bytes(8), data]]
    (path / prefix / f"deletion_vector_{id}.bin").write_bytes(b"\x01" + b"".join(frames))
    return {"storageType": "u", "pathOrInlineDv": prefix + z85(id.bytes), "offset": 1 + len(frames[0])}


def z85(data):
    return base64.b85encode(data, pad=True).translate(Z85).decode()


def lines(actions):
    return "".join(json.dumps(action) + "\n" for action in actions)
