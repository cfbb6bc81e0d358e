"""Synthetic files in the layouts of networks and instruments. They all measure the same known air."""

from datetime import datetime, timedelta

import numpy as np

START = datetime(2020, 5, 14)
HOURS = range(72)
PER_PPB = 1e-3 * 48.0 * 101325 / 8.314462  # ug m-3 of ozone per ppb, times the temperature [K]


def ozone(hour):
    """ppb at a time. It has a trend and a daily cycle, so that an hour's shift shows."""
    return 30 + hour / 4 + 15 * np.sin(2 * np.pi * hour / 24)


def hourly(hour):
    """ppb, the mean of the hour that starts then, of straight lines between the hours."""
    return (ozone(hour) + ozone(hour + 1)) / 2


def by_mass(hour):
    return f"{hourly(hour) * PER_PPB / 293.15:.4f}"


def clock(hour, form="%Y-%m-%d %H:%M"):
    return (START + timedelta(hours=hour)).strftime(form)


def text(*parts):
    return "\n".join(line for part in parts for line in ([part] if isinstance(part, str) else part)) + "\n"


def ending(hour, form):
    """UK-AIR's day runs from 01:00 to 24:00."""
    return f"{clock(hour, form)},{hour % 24 + 1:02}:00"


def ebas(variables, row, comments=()):
    comments = ["Data definition: EBAS_1.1", "Station name: Made", *comments, "start end values flag"]
    variables = [
        "end_time of measurement, days from the file reference point",
        *variables,
        "numflag, no unit",
    ]
    head = ["A", "B", "C", "D", "1 1", "2020 05 14 2021 01 01", "0.041667", "days from file reference point",
            str(len(variables)), "1 " * len(variables), "9999.999 " * len(variables), *variables, "0",
            str(len(comments)), *comments]  # fmt: skip
    return text(
        f"{len(head) + 1} 1001", head, (f"{h / 24:.6f} {(h + 1) / 24:.6f} {row(h)} 0.000" for h in HOURS)
    )


def icartt(variables, row):
    count = len(variables)
    head = ["A", "B", "C", "D", "1, 1", "2020, 05, 14, 2021, 01, 01", "3600", "Time_Start, seconds", str(count),
            ", ".join(["1"] * count), ", ".join(["-9999"] * count), *variables, "0", "2", "PLATFORM: site",
            "names"]  # fmt: skip
    return text(f"{len(head) + 1}, 1001", head, (f"{3600 * h}, {row(h)}" for h in HOURS))


# Every station of these has the 72 hours of ozone. The other values must not be mixed in.
NETWORKS = {
    "AQS hourly": text(
        '"State Code","County Code","Site Num","Parameter Code","POC","Latitude","Longitude","Parameter Name",'
        '"Date Local","Time Local","Date GMT","Time GMT","Sample Measurement","Units of Measure","MDL"',
        (
            f'"06","037","{site}","44201",1,34.{site},-118.2,"Ozone",{clock(h - 8, "%Y-%m-%d,%H:%M")},'
            f'{clock(h, "%Y-%m-%d,%H:%M")},{hourly(h) / 1e3:.7f},"Parts per million",0.005'
            for site in ("0002", "1103")
            for h in HOURS
        ),
    ),
    "AirNow bars": text(
        f"{clock(h, '%m/%d/%y|%H:%M')}|{site}|Town|-8|{reading}|Agency"
        for h in HOURS
        for site in ("060370002", "060371103")
        for reading in (f"OZONE|PPB|{hourly(h):.4f}", "PM2.5|UG/M3|7")
    ),
    "AirNow wide": text(
        "AQSID,SiteName,Status,Latitude,Longitude,Elevation,GMTOffset,ValidDate,ValidTime,OZONE_AQI,"
        "OZONE_Measured,CO,CO_Unit,OZONE,OZONE_Unit",
        (
            f'06037{site},"Town, north",Active,34.{site},-118.2,80,-8,{clock(h, "%m/%d/%Y,%H:%M")},44,1,0.2,PPM,'
            f"{hourly(h):.4f},PPB"
            for h in HOURS
            for site in ("0002", "1103")
        ),
    ),
    "EEA": text(
        "Countrycode,AirQualityStation,AirQualityStationEoICode,AirPollutant,AveragingTime,Concentration,"
        "UnitOfMeasurement,DatetimeBegin,DatetimeEnd,Validity,Verification",
        (
            f"XX,STA_1,XX01A,O3,hour,{value},µg/m3,{clock(h + 1)}:00 +01:00,{clock(h + 2)}:00 +01:00,{valid},1"
            for h in HOURS
            for value, valid in [(by_mass(h), 1 + h % 2), (500, -1), (400, -99)][: 1 if h % 9 else 3]
        ),
    ),
    "EEA download": text(
        "Samplingpoint,Pollutant,Start,End,Value,Unit,AggType,Validity,Verification,ResultTime",
        (
            f"XX/SPO-XX01A_7,7,{clock(h + 1)},{clock(h + 2)},{by_mass(h)},ug.m-3,hour,1,1,2021-09-01 10:00"
            for h in HOURS
        ),
    ),
    "EEA up to date": text(
        "pollutant,samplingpoint_localid,samplingpoint_x,samplingpoint_y,station_code,value_datetime_begin,"
        "value_datetime_end,value_numeric,value_validity,value_unit",
        (
            f"O3,SPO-1,1.5,42.5,XX01A,{clock(h + 2)}+02:00,{clock(h + 3)}+02:00,{reading},ug/m3"
            for h in HOURS
            for reading in (f"{by_mass(h)},1", "0,-1")
        ),
    ),
    "OpenAQ": text(
        "location_id,sensors_id,location,datetime,lat,lon,parameter,units,value",
        (
            f"21,39,North,{clock(h - 5, '%Y-%m-%dT%H:%M:%S')}-06:00,35.1,-106.5,{reading}"
            for h in HOURS
            for reading in (f"o3,ppm,{hourly(h) / 1e3:.7f}", "no2,ppm,0.002")
        ),
    ),
    "UK-AIR year": text(
        "Data supplied by UK-AIR on 1/1/2021\nAll Data GMT hour ending\nStatus: R =Ratified\n,,Town,,",
        'Date,time,"Carbon monoxide",status,unit,"Ozone",status,unit\n ',
        (f"{ending(h, '%d-%m-%Y')},0.2,R,mgm-3,{by_mass(h)},R,ugm-3" for h in HOURS),
    ),
    "UK-AIR selection": text(
        "Hourly measurement data supplied by UK-air on 1/1/2021\nAll Data GMT hour ending",
        'Site Name,,"Up",,,,"Down, south",\nLatitude,,56.4,,,,51.5,,\nLongitude,,-2.9,,,,-0.1,,',
        'Date,Time,"Nitrogen dioxide",Status,"Ozone",Status,"Ozone",Status',
        (f"{ending(h, '%Y-%m-%d')}:00,No data,,{by_mass(h)},V ugm-3,{by_mass(h)},P ugm-3 (UV)" for h in HOURS),
        "End",
    ),
    "a column per hour": text(
        "Pollutant,Station,Unit,Date (UTC)," + ",".join(f"H{h + 1:02}" for h in range(24)),
        (
            f"O3,{site},ppb,{clock(day, '%Y-%m-%d')}," + ",".join(f"{hourly(day + h):.4f}" for h in range(24))
            for site in ("007", "012")
            for day in HOURS[::24]
        ),
    ),
    "stations, wide": text(
        "start (UTC)\tLONGITUDE(deg)\tLATITUDE(deg)\tSTATION(-)\tozone(PPM)",
        (f"{clock(h)}\t{site}.5\t50\t{site}\t{hourly(h) / 1e3:.7f}" for h in HOURS for site in (7, 9)),
    ),
    "units and flags in the names": text(
        "site,start (UTC),O3_ppb,O3_valid,NO_ppb,NO_valid",
        (f"{site},{clock(h)},{o3},1,0" for site in "AB" for h in HOURS for o3 in (f"{hourly(h):.4f},1", "0,0")),
    ),
    "EBAS, per standard volume": ebas(
        ["ozone, ug/m3, Volume std. temperature=293.15 K, Volume std. pressure=1013.25 hPa"],
        by_mass,
        ["Volume std. temperature: 273.15 K", "Volume std. pressure: 1013.25 hPa"],
    ),
    "EBAS, a tower": ebas(
        [f"ozone, nmol/mol, Tower inlet height={height} m" for height in (120.0, 4.0, 50.0)],
        lambda h: f"80 {hourly(h):.4f} 70",
    ),
    "ICARTT, each column its conditions": icartt(
        ["O3, ug m-3, Gas_O3_InSitu_S_MC_AMB", "SO4, ug sm-3, sulfate at STP"],
        lambda h: f"{hourly(h) * PER_PPB / 300 * 800 / 1013.25:.4f}, 1",
    ),
}  # fmt: skip

# Each has three scans of 10, 20, 30 and 40 cm-3 in four channels: its text, their kind and their range [nm].
_AIM = "Sample File,C:\\a.X\n"
_CLOCKS = ["09:00:00", "09:01:00", "09:02:00"]
SIZERS = {
    "APS": (
        text(
            _AIM + "Sample Time,60\nSample #,Date,Start Time,Aerodynamic Diameter,<0.523,0.542,0.583,0.626,0.673,"
            "Status Flags",
            (f"1,05/14/20,{at},dN/dlogDp,9,320,640,960,1280,0000 0000 0000 0000" for at in _CLOCKS),
        ),
        "aerodynamic", (542, 673),
    ),
    "OPS by AIM": (
        text(
            _AIM + "Instrument Model,3330\nUnits,Concentration (dW)\nWeight,Number",
            ",,,,LB,0.3,0.6,1.2,2.4,\n,,,,UB,0.6,1.2,2.4,9.6,",
            "Sample #,Date,Start Time,Total Conc. (#/cm³),Midpoint Diameter,0.45,0.9,1.8,6,",
            (f"1,05/14/2020,{at},100,,10,20,30,40," for at in _CLOCKS),
        ),
        "optical", (450, 6000),
    ),
    "OPS's own file": (  # counts in 30 s at 1 L min-1, of which 6 s are dead
        text(
            "Instrument Name,Optical Particle Sizer\nTest Start Time,09:00:00\nTest Start Date,2020/05/14",
            "Sample Interval [H:M:S],0:0:30",
            (f"Bin {k + 1} Cut Point (um),{edge}" for k, edge in enumerate((0.3, 0.6, 1.2, 2.4, 9.6))),
            ",\nElapsed Time [s],Bin 1,Bin 2,Bin 3,Bin 4,Bin 5,Deadtime (s)",
            (f"{at},4000,8000,12000,16000,77,6" for at in (30, 60, 90)),
        ),
        "optical", (450, 6000),
    ),
    "FMPS": (
        text(
            'Date/Time Start:,"Thursday, May 14, 2020  09:00:00"\nDilution Factor: 1.000',
            'dN/dlogDp [#/cm³],,,,,,Total\nChannel Size [nm]:,6.04,6.98,8.06,9.31\n"Elapsed [s]",,,,,,',
            (f"{at}.0,160,320,480,640,,100" for at in (1, 2, 3)),
        ),
        "mobility", (6.04, 9.31),
    ),
    "ELPI": (
        text(
            "[ELPI-DATA FILE],[synthetic]\nD50values(um)=0.01\t0.04\t0.16\t0.64\t2.56",
            "CalculatedMoment=Number (1/cm³)\nCalculatedType=dW\nCalculatedDi(um)=0.02\t0.08\t0.32\t1.28",
            "DataOrder=\nDate Time (yyyy/mm/dd hh:mm)\tChannel1\tCAL\tStage1\tStage2\tStage3\tStage4\n[Data]",
            (f"2020/05/14 {at}\t5\tCAL\t10\t20\t30\t40" for at in _CLOCKS),
        ),
        "aerodynamic", (20, 1280),
    ),
    "GRIMM": (
        text(
            "File name:\t a.txt,Factor C = ---,Mode: Count (particle/litre),Calculation: Differential",
            "Date/time,0.25-0.36 µm,0.36-0.49 µm,0.49-0.64 µm,0.64-1.0 µm,>1.0 µm",
            (f"5/14/2020 {at} AM,10000,20000,30000,40000,5" for at in _CLOCKS),
        ),
        "optical", (300, 800),
    ),
    "GRIMM, cumulative": (
        text(
            "File name:\t a.txt,Factor C = ---,Mode: Count (particle/litre),Calculation: Cumulative",
            "Date/time,>0.25 µm,>0.36 µm,>0.49 µm,>0.64 µm,>1.0 µm",
            (f"5/14/2020 {at} AM,100005,90005,70005,40005,5" for at in _CLOCKS),
        ),
        "optical", (300, 800),
    ),
}  # fmt: skip
CPC = text(
    _AIM
    + "Model,3776\n\nSample #,1,,\nStart Date,05/14/20,,\nStart Time,23:59:58,,\n\nTime,Concentration (#/cm³),",
    ["23:59:59,700,", "00:00:00,800,", "00:00:01,900,"],
)
