"""A release of carbon monoxide over Queensland, moved by the whole model."""

import numpy as np

import rtm

SOURCE = 148.75, -23.4
DOMAIN = {
    "projection": "lambert",
    "centre": {"lon": 148.64, "lat": -23.27},
    "nx": 12,
    "ny": 12,
    "spacing": "7 km",
}
DOMAIN |= {"layer_tops": ["50 m", "200 m", "440 m", "800 m", "1.3 km", "2 km", "3 km", "4.5 km"]}


def plume(files, folder, start="2022-12-07T00:00Z", hours=2, domain=DOMAIN):
    """CO [ppb] at the end, and as `column` the moles over each cell."""
    folder.mkdir()
    (folder / "source.csv").write_text("name,lon,lat,CO (mol/s)\nrelease,{},{},100\n".format(*SOURCE))
    case = {
        "start": start,
        "duration": f"{hours} h",
        "domain": domain,
        "meteorology": {"files": [str(path) for path in np.atleast_1d(files)]},
        "emissions": [{"name": "release", "files": str(folder / "source.csv")}],
        "processes": {"default": "off", "emissions": "on", "advection": "on", "diffusion": "on"},
        "aerosol": {"bins": "uam-aero-8"},
        "initial": "empty",
        "boundary": "empty",
        "output": {"variables": ["CO", "temperature", "pressure", "cell_volume"], "layers": "all"},
    }
    with rtm.run(case, output=folder / "run") as fields:
        last = fields.isel(time=-1).load()
    return last.assign(
        column=(last.CO * last.pressure * last.cell_volume / (8.314e9 * last.temperature)).sum("z")
    )


def travel(fields):
    """From the source to the plume's centre of mass, east + i north [km]."""
    lon, lat = (float((fields[name] * fields.column).sum() / fields.column.sum()) for name in ("lon", "lat"))
    return 111.2 * ((lon - SOURCE[0]) * np.cos(np.radians(lat)) + 1j * (lat - SOURCE[1]))
