"""Writes a random table with each codec, encoding and kind of page, and prints what pyarrow reads from them."""

import decimal
import itertools
import json
import random
import uuid

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

r = random.Random(21)
ROWS = 3000


def column(make, kind):
    return pa.array([make() for _ in range(ROWS)], kind)


table = pa.table(
    {
        "from": column(lambda: f"Zürich {r.randrange(500)}", pa.string()),
        "to": column(lambda: uuid.UUID(int=r.getrandbits(128)).bytes, pa.uuid()),
        "double": column(lambda: r.uniform(-1e6, 1e6), pa.float64()),
        "single": column(lambda: r.randrange(999) / 8, pa.float32()),
        "half": column(lambda: np.float16(r.uniform(0, 99)), pa.float16()),
        "small": column(lambda: r.randint(-128, 127), pa.int8()),
        "big": column(lambda: r.getrandbits(52), pa.int64()),
        "unsigned": column(lambda: r.getrandbits(32), pa.uint32()),
        "price": column(lambda: decimal.Decimal(r.randint(-(10**9), 10**9)) / 100, pa.decimal128(20, 2)),
        "lit": column(lambda: r.choice([True, False, None]), pa.bool_()),
        "duct": column(lambda: r.choice([None, [], ["a"], ["b"], ["a", "a"]]), pa.list_(pa.string())),
        "took": column(lambda: r.randrange(99), pa.duration("s")),
        "nothing": pa.nulls(ROWS),
        "about": column(lambda: {"owner": r.choice("xy")}, pa.struct([("owner", pa.string())])),
    }
)
DELTAS = {"from": "DELTA_BYTE_ARRAY", "big": "DELTA_BINARY_PACKED", "small": "DELTA_BINARY_PACKED"}
OTHERS = {"from": "DELTA_LENGTH_BYTE_ARRAY", "double": "BYTE_STREAM_SPLIT", "lit": "RLE"}
ENCODINGS = [{}, *({"use_dictionary": False, "column_encoding": own} for own in (None, DELTAS, OTHERS))]

readings = []
for i, (codec, version, options) in enumerate(
    itertools.product(["none", "snappy", "gzip", "zstd", "brotli", "lz4"], ["1.0", "2.0"], ENCODINGS)
):
    name = f"{i}-{codec}-{version}.parquet"
    with pq.ParquetWriter(
        name, table.schema, compression=codec, data_page_version=version, data_page_size=999, **options
    ) as w:
        for part in (table[:0], table[:1], table[:0], table[1:]):
            w.write_table(part)
    cells = pq.read_table(name).to_pydict()
    readings.append(
        {
            "File": name,
            "Ends": [[u, str(v)] for u, v in zip(cells["from"], cells["to"])],
            "Numbers": {key: list(map(float, cells[key])) for key in table.column_names[2:9]},
            "Words": {
                "lit": ["" if cell is None else str(cell).lower() for cell in cells["lit"]],
                "duct": ["".join(set(cell or [])) for cell in cells["duct"]],
                "took": [f"a duration: {cell.seconds} s" for cell in cells["took"]],
                "about.owner": [cell["owner"] for cell in cells["about"]],
            },
        }
    )
print(json.dumps(readings))
