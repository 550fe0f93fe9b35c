"""Writes one generated series in every format and shape that is read, into Samples/.

The series is three days of half hours in Europe/Paris across the autumn clock change of 2024.
Reading number n, from 0, is (100 + 37 n mod 900) Wh. Needs openpyxl.
The Parquet samples are made from long.csv by make_samples.sql.
"""

import gzip
import json
import zipfile
from datetime import datetime, timedelta, timezone
from itertools import groupby
from pathlib import Path
from zoneinfo import ZoneInfo

import openpyxl

FOLDER = Path(__file__).parent / "Samples"
METER = "0070012345"
STEP = timedelta(minutes=30)
FIRST = datetime(2024, 10, 25, 22, tzinfo=timezone.utc)
SERIES = [(FIRST + n * STEP, 100 + 37 * n % 900) for n in range(146)]


def local(instant):
    return instant.astimezone(ZoneInfo("Europe/Paris"))


def comma(wh):
    return f"{wh / 1000:.3f}".replace(".", ",")


def write(name, lines, encoding="utf-8", newline="\n"):
    (FOLDER / name).write_bytes((newline.join(lines) + newline).encode(encoding))


def write_texts():
    write("long.csv", ["meter_id,timestamp,kwh"] + [f"{METER},{t:%Y-%m-%dT%H:%M:%SZ},{wh / 1000}" for t, wh in SERIES])
    write("wide.tsv", [f"timestamp\t{METER}"] + [f"{local(t).isoformat()}\t{wh / 1000}" for t, wh in SERIES])
    write(
        "titled_month_first.csv",
        ["Name,A PERSON", 'Address,"1 GAS ST, ANYTOWN"', f"Service,{METER}", "", "TYPE,DATE,START TIME,END TIME,USAGE (kWh),COST,NOTES"]
        + [f"Electric usage,{local(t):%m/%d/%Y,%I:%M %p},{local(t + timedelta(minutes=29)):%I:%M %p},{wh / 1000},$0.10" for t, wh in SERIES],
        "utf-8-sig",
        "\r\n",
    )
    write(
        "end_stamped_power_newest_first.csv",
        ["MPRN,Read Value,Read Type,Read Date and End Time"]
        + [f"{METER},{wh / 500},Active Import Interval (kW),{local(t + STEP):%d-%m-%Y %H:%M}" for t, wh in reversed(SERIES)],
    )
    write(
        "german_windows.csv",
        ["Zählpunkt;Datum;Von;Bis;Verbrauch [kWh];Qualität"]
        + [f"{METER};{local(t):%d.%m.%Y;%H:%M};{local(t + STEP):%H:%M};{comma(wh)};gemessen" for t, wh in SERIES],
        "cp1252",
        "\r\n",
    )
    days = [(day, [wh for _, wh in readings]) for day, readings in groupby(SERIES, lambda reading: local(reading[0]).date())]
    write(
        "numbered_periods.csv",
        ["MPAN,Settlement Date,Settlement Period,Consumption (Wh)"]
        + [f"{METER},{day:%d-%b-%y},{n + 1},{wh}" for day, values in days for n, wh in enumerate(values)],
        "utf-16",
    )
    write(
        "day_rows.csv",
        ["Meter,Date,Unit," + ",".join(f"P{n + 1}" for n in range(50))] + [f"{METER},{day},Wh," + ",".join(map(str, values)) for day, values in days],
    )
    totals = [5_000_000 + sum(wh for _, wh in SERIES[:n]) for n in range(len(SERIES) + 1)]
    write("register.csv", ["Meter;Tijd;Meterstand (kWh)"] + [f"{METER};{local(FIRST + n * STEP):%Y-%m-%d %H:%M};{comma(wh)}" for n, wh in enumerate(totals)])


def write_standards():
    by_start = dict(SERIES)
    market = timezone(timedelta(hours=10))
    lines = ["100,NEM12,202411010000,FROM,TO", f"200,{METER},E1,1,E1,N1,SERIAL,Wh,30,"]
    for day in range(26, 30):
        values = [by_start.get(datetime(2024, 10, day, tzinfo=market) + n * STEP) for n in range(48)]
        lines.append(f"300,202410{day}," + ",".join(str(wh or 0) for wh in values) + ",V,,,20241101000000,")
        for is_read, run in groupby(range(48), lambda n: values[n] is not None):
            numbers = list(run)
            lines.append(f"400,{numbers[0] + 1},{numbers[-1] + 1},{'A' if is_read else 'N'},,")
    write("nem12.csv", lines + ["900"], newline="\r\n")

    def entry(address, related, content):
        links = f'<link rel="self" href="{address}"/>' + "".join(f'<link rel="related" href="{other}"/>' for other in related)
        return f"<entry>{links}<content>{content}</content></entry>"

    point = f"/UsagePoint/{METER}"
    readings = "\n".join(
        f"<e:IntervalReading><e:timePeriod><e:duration>1800</e:duration><e:start>{t.timestamp():.0f}</e:start></e:timePeriod><e:value>{wh * 10}</e:value></e:IntervalReading>"
        for t, wh in SERIES
    )
    write("green_button.xml", [
        '<?xml version="1.0" encoding="UTF-8"?>',
        '<feed xmlns="http://www.w3.org/2005/Atom" xmlns:e="http://naesb.org/espi">',
        entry(f"{point}/MeterReading/1/IntervalBlock/1", [], f"<e:IntervalBlock>\n{readings}\n</e:IntervalBlock>"),
        entry("/ReadingType/2", [], "<e:ReadingType><e:powerOfTenMultiplier>3</e:powerOfTenMultiplier><e:uom>169</e:uom></e:ReadingType>"),
        entry("/ReadingType/1", [], "<e:ReadingType><e:flowDirection>1</e:flowDirection><e:powerOfTenMultiplier>-1</e:powerOfTenMultiplier><e:uom>72</e:uom></e:ReadingType>"),
        entry(f"{point}/MeterReading/1", ["/ReadingType/1"], "<e:MeterReading/>"),
        entry(point, [f"{point}/MeterReading"], "<e:UsagePoint><e:ServiceCategory><e:kind>0</e:kind></e:ServiceCategory></e:UsagePoint>"),
        "</feed>",
    ])


def write_containers():
    (FOLDER / "long.csv.gz").write_bytes(gzip.compress((FOLDER / "long.csv").read_bytes(), mtime=0))
    with zipfile.ZipFile(FOLDER / "green_button.zip", "w") as archive:
        for name, content in [("../usage.html", b"<html><body>Usage</body></html>"), ("usage.xml", (FOLDER / "green_button.xml").read_bytes())]:
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)

    book = openpyxl.Workbook()
    book.active.title = "About"
    book.active.append(["Generated readings"])
    sheet = book.create_sheet("Consommation")
    for row in [["PRM", METER], [], ["Date", "Heure de début", "Puissance (W)"]] + [[local(t).date(), local(t).time(), wh * 2] for t, wh in SERIES]:
        sheet.append(row)
    book.save(FOLDER / "workbook.xlsx")

    book.epoch = openpyxl.utils.datetime.CALENDAR_MAC_1904
    for (cell,) in sheet.iter_rows(min_row=4, min_col=3):
        cell.value = f"{cell.value:,}".replace(",", ".")
    book.save(FOLDER / "mac_dates_text_numbers.xlsx")


def write_messages():
    points = [{"start": local(t).isoformat(), "value": wh} for t, wh in SERIES]
    write("nested.json", [json.dumps({"data": [{"meterId": METER, "points": points, "unit": "Wh"}], "next": None})])
    write("lines.jsonl", [json.dumps({"meter_id": METER, "timestamp": f"{t:%Y-%m-%dT%H:%M:%SZ}", "kwh": wh / 1000}) for t, wh in SERIES])
    segments = ["UNH+1+MSCONS:D:04B:UN:2.4", "UNS+D", "NAD+DP", f"LOC+172+{METER}", "LIN+1", "PIA+5+1-1?:1.29.0:SRW"]
    for t, wh in SERIES:
        segments += [f"QTY+220:{comma(wh)}:KWH", f"DTM+163:{t:%Y%m%d%H%M}?+00:303", f"DTM+164:{t + STEP:%Y%m%d%H%M}?+00:303"]
    write("mscons.edi", ["'".join(["UNA:+,? ", "UNB+UNOC:3+A+B+241029:0000+1", *segments, f"UNT+{len(segments) + 1}+1", "UNZ+1+1", ""])])


def write_faulty():
    """11 to 14 March, day first, as a month-first Excel opens them."""
    book = openpyxl.Workbook()
    book.active.append(["Time", "kWh"])
    for day in range(11, 15):
        for hour in range(24):
            book.active.append([datetime(2024, day, 3, hour) if day <= 12 else f"{day}/03/2024 {hour:02}:00", 0.5])
    book.save(FOLDER / "Faulty" / "half_converted.xlsx")


(FOLDER / "Faulty").mkdir(parents=True, exist_ok=True)
write_texts()
write_standards()
write_containers()
write_messages()
write_faulty()
