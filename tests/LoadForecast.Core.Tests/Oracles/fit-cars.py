"""Prints the constants of LongTerm/Cars.cs. Usage: fit-cars.py FOLDER, where FOLDER is the data set norway-cars."""

import sys

import numpy as np
import pandas as pd

LEFT_OUT = ["OSL_T", "TRO_R"]  # CarTests checks the result against these sites.
FEWEST_DAYS = 60

folder = sys.argv[1]
sites = pd.read_csv(f"{folder}/meters.csv").set_index("meter_id").group
sessions = pd.read_csv(f"{folder}/sessions.csv", parse_dates=["plug_in"])
sessions = sessions[~sessions.meter_id.map(sites).isin(LEFT_OUT)]

cars = sessions.groupby("meter_id").agg(
    count=("kwh", "size"), kwh=("kwh", "mean"), first=("plug_in", "min"), last=("plug_in", "max")
)
cars["days"] = (cars["last"] - cars["first"]).dt.days + 1
cars = cars[cars.days >= FEWEST_DAYS]
log_rate = np.log(cars["count"] / cars.days)
log_kwh = np.log(cars.kwh)
print("cars", len(cars))
print("sessions a day: median", np.exp(log_rate.mean()), "spread", log_rate.std())
print("kWh a session: median", np.exp(log_kwh.mean()), "spread", log_kwh.std())
print("correlation", np.corrcoef(log_rate, log_kwh)[0, 1])

relative = (sessions.kwh / sessions.meter_id.map(cars.kwh)).dropna()
print("spread of one car's sessions", np.sqrt(np.log(1 + relative.var())))

local = sessions.plug_in.dt.tz_convert("Europe/Oslo")
for name, days in ("weekdays", local[local.dt.dayofweek < 5]), ("weekends", local[local.dt.dayofweek >= 5]):
    per_mille = 1000 * days.dt.hour.value_counts(normalize=True).sort_index()
    print(name, per_mille.round().astype(int).tolist())
