"""Writes the tables of this folder from their sources. It needs GDAL's Python bindings and npm: run `make facts`."""

import itertools
import json
import struct
import subprocess
import tarfile
import tempfile
from collections.abc import Iterator
from pathlib import Path

from osgeo import gdal, ogr, osr

HERE = Path(__file__).parent
TAGGING_SCHEMA = "@openstreetmap/id-tagging-schema"


def describe(authority: str, code: int) -> str:
    """Returns the unit and the projection of a system's horizontal part, or nothing if it has none."""
    system = osr.SpatialReference()
    system.SetFromUserInput(f"{authority}:{code}")
    system.StripVertical()
    if system.IsGeographic():
        is_wgs84 = (system.GetAttrValue("DATUM") or "").startswith(("WGS_1984", "World Geodetic System 1984"))
        return f"{system.GetAngularUnits() / 0.0174532925199433:.9g} {'WGS 84' if is_wgs84 else 'geographic'}"
    if not system.IsProjected():
        return ""
    return f"{system.GetLinearUnits():.12g} {json.loads(system.ExportToPROJJSON())['conversion']['method']['name']}"


def systems() -> Iterator[str]:
    version = f"{osr.GetPROJVersionMajor()}.{osr.GetPROJVersionMinor()}"
    yield f"# From the database of PROJ {version}: IOGP's EPSG Dataset, and Esri's codes."
    yield "# Authority, first and last code, degrees or metres in a unit, and the projection."
    for authority in ("EPSG", "ESRI"):
        codes = sorted({int(info.code) for info in osr.GetCRSInfoListFromDatabase(authority)})
        known = [(code, facts) for code in codes if (facts := describe(authority, code))]
        for (_, facts), run in itertools.groupby(enumerate(known), lambda item: (item[1][0] - item[0], item[1][1])):
            members = [code for _, (code, _) in run]
            yield f"{authority} {members[0]} {members[-1]} {facts}"


def code_pages(folder: Path) -> Iterator[str]:
    yield f"# As GDAL {gdal.__version__} reads the language driver of a .dbf: its number, and the code page."
    for driver in range(1, 256):
        header = struct.pack("<4BIHH17xB2x", 3, 99, 1, 1, 0, 65, 2, driver)
        (folder / "t.dbf").write_bytes(header + struct.pack("<11sc4xB15x", b"a", b"C", 1) + b"\r")
        with ogr.Open(str(folder / "t.dbf")) as table:
            if name := table.GetLayer().GetMetadataItem("ENCODING_FROM_LDID", "SHAPEFILE"):
                yield f"{driver} {name}"


def osm_keys(folder: Path) -> Iterator[str]:
    subprocess.run(["npm", "pack", "--silent", TAGGING_SCHEMA], cwd=folder, check=True, stdout=subprocess.DEVNULL)
    with tarfile.open(next(folder.glob("*.tgz"))) as package:
        about, fields, presets, imported = (
            json.loads(package.extractfile(f"package/{name}.json").read())
            for name in ("package", "dist/fields.min", "dist/presets.min", "dist/discarded.min")
        )
    yield f"# From the tagging schema of the iD editor, {about['version']} (ISC, iD Contributors)."
    keys = [key for field in fields.values() for key in (field.get("key", ""), *field.get("keys", []))]
    keys += [key for preset in presets.values() for key in preset["tags"]] + list(imported)
    yield from sorted({key.split(":")[0] for key in keys} - {""})


if __name__ == "__main__":
    gdal.UseExceptions()
    gdal.SetConfigOption("OSR_USE_NON_DEPRECATED", "NO")
    with tempfile.TemporaryDirectory() as scratch:
        tables = {"systems": systems(), "code_pages": code_pages(Path(scratch)), "osm_keys": osm_keys(Path(scratch))}
        for name, lines in tables.items():
            (HERE / f"{name}.txt").write_text("\n".join(lines) + "\n")
