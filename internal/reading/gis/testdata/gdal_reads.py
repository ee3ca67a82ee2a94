"""Writes random lines in each format, system and code page, and prints what GDAL reads from them."""

import json
import random

from osgeo import gdal, ogr, osr

gdal.UseExceptions()
gdal.PushErrorHandler("CPLQuietErrorHandler")
r = random.Random(21)
NAMES = ["Köln", "Nîmes", "A & B", "it's", 'the "Hut"', "x,y", "007", "Århus"]
PLACES = {4326: (2, 48), 6706: (10, 45), 2263: (-74, 40.7), 27700: (-1, 52), 7415: (5, 52), 32631: (3, 48)}


def write_source(code):
    x, y = PLACES[code]
    features = []
    for _ in range(60):
        points = [[x + r.random() / 10, y + r.random() / 10, r.random()] for _ in range(r.randint(3, 6))]
        u, v = r.sample(NAMES, 2)
        properties = {
            "u": u,
            "v": v,
            "cost": round(r.uniform(0, 1e4), 3),
            "lanes": r.randint(-2, 9),
            "owner": r.choice(NAMES[:4]),
        }
        geometry = {"type": "MultiLineString", "coordinates": [points[:2], points[1:]]}
        features.append({"type": "Feature", "properties": properties, "geometry": geometry})
    with open("source.json", "w") as file:
        json.dump({"type": "FeatureCollection", "features": features}, file)


def read(name):
    with ogr.Open(name) as source:
        layer = source.GetLayer()
        rows, system = list(layer), layer.GetSpatialRef()
        numbers = {key: [float(row[key]) for row in rows] for key in ("cost", "lanes")}
        if system and system.IsProjected():
            numbers["length"] = [row.geometry().Length() for row in rows]
            numbers["km"] = [length * system.GetLinearUnits() / 1000 for length in numbers["length"]]
        elif system:
            sphere = osr.SpatialReference()
            sphere.ImportFromProj4("+proj=longlat +R=6371008.8")
            for row in rows:
                row.geometry().AssignSpatialReference(sphere)
            numbers["km"] = [row.geometry().GeodesicLength() / 1000 for row in rows]
        words = {"owner": [row["owner"] for row in rows]}
        return {"File": name, "Ends": [[row["u"], row["v"]] for row in rows], "Numbers": numbers, "Words": words}


def convert(name, options):
    gdal.VectorTranslate(name, "source.json", options=options).Close()
    return read(name)


readings = []
for code in PLACES:
    write_source(code)
    for extension in ("gpkg", "shp", "shp.zip", "geojson", "parquet"):
        readings.append(convert(f"lines{code}.{extension}", f"-t_srs EPSG:{code} -nln lines"))
write_source(4326)
readings += [convert(f"lines.{extension}", "-nln lines") for extension in ("kml", "kmz", "geojsonl", "xlsx", "csv")]
for i, encoding in enumerate(["UTF-8", "ISO-8859-15", "CP850", "LDID/14", "LDID/8", "LDID/87"]):
    readings.append(convert(f"encoded{i}.shp", f"-lco ENCODING={encoding}"))
print(json.dumps(readings))
