using System.Globalization;
using System.Text.RegularExpressions;

namespace LoadForecast.Formats.Tests;

/// <summary>Generated layouts in the manner of many utilities' exports. Each holds the same two days.</summary>
public partial class LayoutTests
{
    private static readonly DateTime Midnight = new(2024, 1, 5);

    // In a row, {s:format} is the start, {e:format} the end and {l:format} the last minute; {n} numbers the day's
    // intervals from 1 and {z} from 0.
    // {kwh}, {wh}, {kw} and {w} are the import, {out} the export and {total} a register; a comma after the name asks
    // for a decimal comma.
    // {day} is a date that only the day's first row has, {ahead} the start in UTC+10, and {fraction} the time of day as
    // a spreadsheet keeps it.
    // {odd} and {even} are the import on every other row, and {net} is import less export. {rest} is the import less
    // 0.03 kWh.
    [Theory]
    [InlineData(
        60,
        "Account Holder,Account Number,Interval Start Date/Time,Net Consumption (kWh),Demand (kW),Power "
            + "Factor (%),Estimated Usage,Service Address",
        "A B,'000123,{s:yyyy-MM-dd HH:mm},{kwh},N/A,N/A,,1 Water St",
        "000123"
    )]
    [InlineData(
        60,
        "Contrat;Date et heure;kWh;Code de consommation;Température moyenne (°C);Code de température",
        "0312;{s:yyyy-MM-dd HH:mm:ss};{kwh,};R;-7;R",
        "0312"
    )]
    [InlineData(
        30,
        "AccountNumber,NMI,DeviceNumber,RegisterCode,RateTypeDescription,StartDate,EndDate,ProfileReadValue,"
            + "RegisterReadValue,QualityFlag",
        "1,610,7,7#E1,Generalusage,{s:dd/MM/yyyy hh:mm:ss tt},{l:dd/MM/yyyy hh:mm:ss tt},{kwh},0,A\n"
            + "1,610,7,7#B1,Solar,{s:dd/MM/yyyy hh:mm:ss tt},{l:dd/MM/yyyy hh:mm:ss tt},{out},0,A",
        "610"
    )]
    [InlineData(
        30,
        "Usage Type,Amount Used,From (date/time),To (date/time)",
        "Consumption,{kwh},{s:s}+00:00,{e:s}+00:00\nFeed In,{out},{s:s}+00:00,{e:s}+00:00"
    )]
    [InlineData(
        15,
        "Datum;Zeit von;Zeit bis;AT0010000000000000001 - Verbrauch [kWh];;",
        "{s:dd.MM.yyyy};{s:HH:mm:ss};{e:HH:mm:ss};{kwh,};;"
    )]
    [InlineData(15, "Messzeitpunkt;Gemessener Verbrauch (kWh);Ersatzwert;", "{e:dd.MM.yyyy HH:mm};{kwh,};;")]
    [InlineData(
        15,
        "Datum von;Datum bis;Energiemenge in kWh;Ersatzwert",
        "{s:dd.MM.yyyy HH:mm};{e:dd.MM.yyyy HH:mm};{kwh,};"
    )]
    [InlineData(
        15,
        "Zählpunktnummer: DE0001\nZeitstempel;1-1:1.8.0 [kWh];1-1:2.29.0 [kWh];1-1:5.29.0 [kvarh]",
        "{s:dd.MM.yy HH:mm};{total,};{out,};0,2",
        "DE0001"
    )]
    [InlineData(
        60,
        "Målepunkt id;Fra dato;Til dato;Mængde;Måleenhed;Kvalitet;Type",
        "571313;{s:dd-MM-yyyy HH:mm:ss};{e:dd-MM-yyyy HH:mm:ss};{kwh,};KWH;Målt;Tidsserie",
        "571313"
    )]
    [InlineData(
        15,
        "CPE;PT0002\n\nData;Hora;Consumo registado (kW);Estado",
        "{e:yyyy/MM/dd};{e:HH:mm};{kw,};Real",
        "PT0002"
    )]
    [InlineData(
        60,
        "Data; Strefa; Wartość kWh; Rodzaj",
        "{s:yyyy-MM-dd} {n}:00; 1; {kwh,}; pobór\n{s:yyyy-MM-dd} {n}:00; 1; {out,}; oddanie"
    )]
    [InlineData(
        15,
        "\"Datum\";\"+A/84101 [kW]\";\"Status\"",
        "\"{e:dd.MM.yyyy HH:mm:ss}\";\"{kw,}\";\"naměřená data OK\""
    )]
    [InlineData(
        30,
        "CUSTOMER_ID,READING_DATETIME,CALENDAR_KEY,GENERAL_SUPPLY_KWH,CONTROLLED_LOAD_KWH,"
            + "GROSS_GENERATION_KWH,OTHER_KWH",
        "1006,{s:yyyy-MM-dd HH:mm:ss},224,{kwh},0,0.5,0",
        "1006"
    )]
    [InlineData(
        15,
        "Date/Time,Energy Produced (Wh),Energy Consumed (Wh),Exported to Grid (Wh),Imported from Grid (Wh)",
        "{s:MM/dd/yyyy HH:mm},700,900,0,{wh}"
    )]
    [InlineData(60, "Usage date,Interval,kWh,Cost", "{s:M/d/yyyy},{s:h:m tt},{kwh},$0.11")]
    [InlineData(
        15,
        "Interval Start,Interval End,kWh Delivered,kWh Received",
        "\"{s:MMM d, yyyy h:mm tt}\",\"{e:MMM d, yyyy h:mm tt}\",{kwh},{out}"
    )]
    [InlineData(60, "Datum;Timme;Förbrukning (kWh)", "{s:yyyy-MM-dd};{s:HH}-{e:HH};{kwh,}")]
    [InlineData(60, "Date,Time,Usage", "{s:yyyy-MM-dd},{s:HH:mm}-{e:HH:mm},{kwh} kWh")]
    [InlineData(15, "Period,Usage (Wh)", "{s:yyyy-MM-dd HH:mm}-{e:HH:mm},{wh}")]
    [InlineData(60, "Ajankohta;Kulutus (kWh);Lämpötila", "{s:d.M.yyyy H.mm};{kwh,};-3,5")]
    [InlineData(60, "Year,Month,Day,Hour,Load (kW)", "{s:yyyy},{s:MM},{s:dd},{z},{kw}")]
    [InlineData(60, "Date,Hour Ending,kWh", "{s:yyyyMMdd},{n},{kwh}")]
    [InlineData(15, "Date,Time,kWh", "{s:yyyy-MM-dd},{s:Hmm},{kwh}")]
    [InlineData(60, "CUPS;Fecha;Hora;Consumo_kWh", "ES01;{s:yyyy/MM/dd};{n}:00;{kwh,}", "ES01")]
    [InlineData(60, "CUPS;Fecha;Hora;Consumo_kWh", "ES01;{s:yyyy/MM/dd};{e:HH:mm};{kwh,}", "ES01")]
    [InlineData(30, "time,power_w", "{unix},{w}")]
    [InlineData(30, ",timestamp,kwh", "{row},{unix}000,{kwh}")]
    [InlineData(30, "id,household,local_time,utc_time,energy_wh", "9{row},h7,{e:s},{s:s},{wh}", "h7")]
    [InlineData(60, "Time,Peak kWh,Off-peak kWh,Total kWh", "{s:s},0.01,0.02,{kwh}")]
    [InlineData(60, "Time,Start Reading,End Reading,Usage (kWh),Gas (m3)", "{s:s},45000,45001,{kwh},0.3")]
    [InlineData(60, "Zeit;Wirkenergie;Kosten\n;Wh;EUR", "{s:s};{wh};0,10")]
    [InlineData(
        60,
        "Bill start,Timestamp,Fuel,Quantity,Unit",
        "2024-01-01,{s:s},Electricity,{kwh},kWh\n2024-01-01,{s:s},Gas,9,kWh"
    )]
    [InlineData(60, "时间,用电量(kWh)", "{s:yyyy年M月d日 HH:mm},{kwh}")]
    [InlineData(60, "Kuupäev|Mõõdetud kogus (kWh)", "{s:ddd dd MMM yyyy HH:mm}|{kwh}")]
    [InlineData(60, "", "m1,{s:s}Z,{kwh}", "m1")]
    [InlineData(30, "entity_id,state,last_changed", "sensor.1,{total},{s:s}.412Z", "sensor.1")]
    [InlineData(
        60,
        "Meter Number,Date,Start Time,Duration,Consumed",
        "0007,{s:MM/dd/yyyy},{s:hh:mm:ss tt},Hour,{kwh}",
        "0007"
    )]
    [InlineData(15, "StartUnixMillis,EndUnixMillis,WattHours,CostInCents,MeterName", "{unix}000,{unixEnd}000,{wh},3,")]
    [InlineData(
        15,
        "Messzeitpunkt;Verbrauch (kWh);Qualität;Restnetzbezug (kWh);Qualität;Eigendeckung (kWh)",
        "{e:dd.MM.yyyy HH:mm};{kwh,};L1;0,01;L1;0,02"
    )]
    [InlineData(15, "Zeitstempel;Bezug [kWh];Lieferung [kWh]", "{s:dd.MM.yyyy HH:mm};{kwh,};{out,}")]
    [InlineData(
        15,
        "Datum;Uhrzeit;Netzbezug in kW;Rücklieferung in kW",
        "{s:dd.MM.yyyy};{s:HH:mm} - {e:HH:mm};{kw,};{outKw,}"
    )]
    [InlineData(
        60,
        "cups;fecha;hora;consumo_kWh;metodoObtencion;energiaVertida_kWh;energiaGenerada_kWh;energiaAutoconsumida_kWh",
        "ES01;{s:yyyy/MM/dd};{n}:00;{kwh,};Real;{out,};0,9;0,85",
        "ES01"
    )]
    [InlineData(
        60,
        "CUPS;FECHA-HORA;INV / VER;PERIODO TARIFARIO;CONSUMO Wh;GENERACION Wh",
        "ES01;{e:yyyy/MM/dd HH:mm};0;Valle;{wh};{outWh}",
        "ES01"
    )]
    [InlineData(
        15,
        "Merilno mesto,GSRN MM,Časovna značka,Leto,Mesec,Energija A+,Energija A-,Energija R+,P+ Prejeta "
            + "delovna moč,Blok",
        "3-81,3831,{e:s},2024,1,{kwh},{out},0.01,{kw},2",
        "3831"
    )]
    [InlineData(
        15,
        "POD;Változó;Időbélyeg;Mértékegység;Érték",
        "HU01;+A;{s:yyyy.MM.dd HH:mm};kWh;{kwh,}\nHU01;-A;{s:yyyy.MM.dd HH:mm};kWh;{out,}",
        "HU01"
    )]
    [InlineData(15, "Dátum;Fogyasztás (kWh)", "{s:yyyy. MM. dd. HH:mm};{kwh,}")]
    [InlineData(15, "Datum a čas;Odběr [kW];Dodávka [kW]", "{s:d. M. yyyy H:mm};{kw,};{outKw,}")]
    [InlineData(60, "Periood;Võrgust tarbitud (kWh);Võrku antud (kWh)", "{s:dd.MM.yyyy HH:mm};{kwh,};{out,}")]
    [InlineData(
        60,
        "Anläggnings-id;Från;Till;Uttag (kWh);Inmatning (kWh)",
        "7359;{s:yyyy-MM-dd HH:mm};{e:yyyy-MM-dd HH:mm};{kwh,};{out,}",
        "7359"
    )]
    [InlineData(60, "Fra;Til;KWH 60 Forbruk", "{s:dd.MM.yyyy HH:mm};{e:dd.MM.yyyy HH:mm};{kwh,}")]
    [InlineData(
        60,
        "from,to,consumption,consumptionUnit,cost,unitPrice,unitPriceVAT,currency",
        "{s:s}.000+00:00,{e:s}.000+00:00,{kwh},kWh,0.4,1.2,0.3,NOK"
    )]
    [InlineData(30, "timestamp (UTC),energyConsumption (kWh)", "{e:yyyy-MM-dd HH:mm},{kwh}")]
    [InlineData(30, "epochTimestamp,kWh,dateTime", "{unix},{kwh},{s:s}Z")]
    [InlineData(
        30,
        "MPAN,Date,Period,Measurement Quantity,Value (kWh),Flag",
        "12,{s:dd/MM/yyyy},{n},AI,{kwh},A\n12,{s:dd/MM/yyyy},{n},AE,{out},A\n12,{s:dd/MM/yyyy},{n},RI,0.3,A",
        "12"
    )]
    [InlineData(30, "NMI,Stream,Interval Start,kWh", "61,E1,{s:s},{kwh}\n61,B1,{s:s},{out}", "61")]
    [InlineData(30, "Start,General (kWh),Controlled Load (kWh),Total (kWh)", "{s:s},0.01,0.02,{kwh}")]
    [InlineData(
        30,
        "ICP,Meter Serial,Energy Flow Direction,Register Content Code,Read Period Start,Read Period End,Read "
            + "Status,Active Energy kWh",
        "01AB,9,Consumption,UN,{s:dd/MM/yyyy HH:mm}:01,{e:dd/MM/yyyy HH:mm:ss},RD,{kwh}",
        "01AB"
    )]
    [InlineData(
        15,
        "dataid,local_15min,air1,grid,solar,use",
        "661,{s:yyyy-MM-dd HH:mm:ss}+00,0.1,0.2,0.3,{kwh}",
        "661"
    )]
    [InlineData(
        15,
        "Meter,Date,Time,Channel,Usage,UOM",
        "88,{s:M/d/yyyy},{s:h:mm tt},DEL,{kwh},KWH\n88,{s:M/d/yyyy},{s:h:mm tt},REC,{out},KWH",
        "88"
    )]
    [InlineData(15, "Usage Date,Interval,Usage (kWh),High Temp (F)", "{s:M/d/yyyy},{n},{kwh},71")]
    [InlineData(60, "Date,Hour Ending,kWh", "{s:M/d/yyyy},{n}00,{kwh}")]
    [InlineData(60, "Date,Hour,kWh", "{s:M/d/yyyy},HE{n:00},{kwh}")]
    [InlineData(60, "Date,Time,Consumption (kWh)", "{day:yyyy-MM-dd},{s:HH:mm},{kwh}")]
    [InlineData(60, "Date,Hour,Consumption (kWh)", "{day:yyyy-MM-dd},{n},{kwh}")]
    [InlineData(60, "Date,Time,AM/PM,kWh", "{s:yyyy-MM-dd},{s:h:mm},{s:tt},{kwh}")]
    [InlineData(
        60,
        "Date,Time Period,Units Consumed (kWh),Rate Type,Cost ($)",
        "{s:yyyy-MM-dd},{s:h tt} - {e:h tt},{kwh},Off-Peak,0.1"
    )]
    [InlineData(60, "Time,On-Peak (kWh),Mid-Peak (kWh),Off-Peak (kWh),Ultra-Low Overnight (kWh)", "{s:s},0,0,0,{kwh}")]
    [InlineData(60, "Time,Standard (kWh),Night (kWh)", "{s:s},{kwh},0")]
    [InlineData(60, "Time,Phase A (kWh),Phase B (kWh),Phase C (kWh)", "{s:s},0,{kwh},0")]
    [InlineData(60, "Time (UTC),UTC offset,kWh", "{s:s},+01:00,{kwh}")]
    [InlineData(60, "Time (AEST),kWh", "{ahead:s},{kwh}")]
    [InlineData(60, "Time Bucket (Australia/Brisbane),Mains (kWhs)", "{ahead:MM/dd/yyyy HH:mm:ss},{kwh}")]
    [InlineData(60, "All times are in UTC+10\nTime,kWh", "{ahead:s},{kwh}")]
    [InlineData(
        15,
        "Date and time,Energy from grid,Energy to grid,Consumed directly,PV production\n"
            + "[dd.MM.yyyy HH:mm],[Wh],[Wh],[Wh],[Wh]",
        "{s:dd.MM.yyyy HH:mm},{wh},{outWh},10,60"
    )]
    [InlineData(
        15,
        "Date time,Home (kW),Solar (kW),Powerwall (kW),Grid (kW),Energy Remaining (%)",
        "{s:s}+00:00,1.5,0.2,0,{kw},80"
    )]
    [InlineData(15, "Time,Avg Demand (kW),Max Demand (kW),Min Demand (kW)", "{s:s},{kw},9,0.01")]
    [InlineData(15, "Time,Energy (kWh),Cumulative Energy (kWh),Voltage (V),Current (A)", "{s:s},{kwh},{row}.5,230,1.2")]
    [InlineData(
        15,
        "DatumTijd;Levering normaal;Levering dal;Teruglevering normaal;Teruglevering dal",
        "{s:dd-MM-yyyy HH:mm};{kwh,};;{out,};"
    )]
    [InlineData(
        15,
        "Data;Ora;POD;Energia attiva prelevata (kWh);Energia reattiva (kVArh);Fascia",
        "{s:dd/MM/yyyy};{s:HH.mm};IT001;{kwh,};0,1;F1",
        "IT001"
    )]
    [InlineData(
        30,
        "Identifiant PRM;Date de début;Date de fin;Grandeur physique;Grandeur métier;Etape "
            + "métier;Unité;Horodate;Valeur;Nature;Pas",
        "0912;2024-01-05 00:00:00;2024-01-07 00:00:00;PA;CONS;BRUT;W;{e:yyyy-MM-dd HH:mm:ss};{w};B;PT30M",
        "0912"
    )]
    [InlineData(30, "年月日,時刻,使用量(kWh)", "{s:yyyy/M/d},{s:H:mm}～{e:H:mm},{kwh}")]
    [InlineData(60, "meter_id,timestamp,kwh", "10-11-12,{s:s}Z,{kwh}", "10-11-12")]
    [InlineData(60, "meter_id,timestamp,kwh", "1-2,{s:s}Z,{kwh}", "1-2")]
    [InlineData(60, "Apartment,Reading Time,Consumption kWh", "4B,{s:s},{kwh}", "4B")]
    [InlineData(60, "Date,Time,kWh", "{s:yyyy-MM-dd},{fraction},{kwh}")]
    [InlineData(60, "Time,kWh,Source", "\"{s:dddd, MMMM d, yyyy h:mm tt}\",{kwh},Meter")]
    [InlineData(60, "Time,kWh", "{s:ddd MMM dd yyyy HH:mm:ss} GMT+0000 (Greenwich Mean Time),{kwh}")]
    [InlineData(60, "Time,kWh", "{s:ddd MMM dd HH:mm:ss} UTC {s:yyyy},{kwh}")]
    [InlineData(60, "Time,kWh", "{s:HH:mm dd/MM/yyyy},{kwh}")]
    [InlineData(30, "Date,End Time,kWh", "{l:yyyy-MM-dd},{l:HH:mm},{kwh}")]
    [InlineData(
        15,
        "ESIID,USAGE_DATE,REVISION_DATE,USAGE_START_TIME,USAGE_END_TIME,USAGE_KWH,ESTIMATED_ACTUAL,"
            + "CONSUMPTION_SURPLUSGENERATION",
        "'1044,{s:MM/dd/yyyy},01/09/2024 07:12:01,{s:HH:mm},{e:HH:mm},{kwh},A,Consumption\n"
            + "'1044,{s:MM/dd/yyyy},01/09/2024 07:12:01,{s:HH:mm},{e:HH:mm},{out},A,Surplus Generation",
        "1044"
    )]
    [InlineData(
        60,
        "Name,A\nService,Service 1\n\nTYPE,DATE,START TIME,END TIME,USAGE,UNITS,COST,NOTES",
        "Electric usage,{s:yyyy-MM-dd},{s:HH:mm},{l:HH:mm},{kwh},kWh,$0.10,* This data was estimated",
        "Service 1"
    )]
    [InlineData(
        30,
        "Date,Time,Usage not yet billed,Usage already billed,Generation,Meter reading status",
        "{s:yyyy-MM-dd},{s:HH:mm},0,{kwh},{out},Actual"
    )]
    [InlineData(
        30,
        "Date,Time,ANYTIME (KWH),Solar export (Units),Billing Status",
        "{s:yyyy-MM-dd},{s:HH:mm},{kwh},{out},Billed"
    )]
    [InlineData(60, "Time,Billed Usage (kWh),Demand (kW),Billed Amount", "{s:s},{kwh},9,0.2")]
    [InlineData(60, "Time,Current usage (kWh),Previous usage (kWh)", "{s:s},{kwh},9")]
    [InlineData(60, "Time,kWh,Daily usage (kWh),Neighbourhood average usage", "{s:s},{kwh},12.5,9")]
    [InlineData(60, "Time,Net Consumption (kWh),Estimated Usage", "{s:s},{kwh},1")]
    [InlineData(60, "Time,kWh,Usage Status Code,Supply ID,Load profile class", "{s:s},{kwh},3,4411,1")]
    [InlineData(60, "Time,Consumption (kWh),Import rate (p),Export tariff,Export credit", "{s:s},{kwh},24.5,15,0.05")]
    [InlineData(60, "Time,Quantity,Unit,Import rate", "{s:s},{kwh},kWh,24.5")]
    [InlineData(15, "Time,kW,Usage Status", "{s:s},{kw},3")]
    [InlineData(60, "Time,Import (kWh),Export quantity", "{s:s},{kwh},{out}")]
    [InlineData(60, "Time,Previous Reading (kWh),Current Reading (kWh),kWh", "{s:s},45000,45001,{kwh}")]
    [InlineData(60, "Time,Household usage,Export (kWh)", "{s:s},{kwh},{out}")]
    [InlineData(
        60,
        "Account Number,Meter Number,Day,Hour of Day,Hourly Total,Daily Total,Unit of Measurement",
        "9100,123,{s:MM/dd/yyyy},{s:h:mm tt},{kwh},12.5,kWh",
        "123"
    )]
    [InlineData(
        60,
        "Målepunkt id;Fra dato;Til dato;Mængde;Måleenhed",
        "571313\t;{s:dd-MM-yyyy HH:mm:ss};{e:dd-MM-yyyy HH:mm:ss};{kwh,};KWH",
        "571313"
    )]
    [InlineData(30, "consumption,interval_start,interval_end", "{kwh},{s:s}Z,{e:s}Z")]
    [InlineData(
        30,
        "MPRN,Meter Serial Number,Read Value,Read Type,Read Date and End Time",
        "100,31,{kw},Active Import Interval (kW),{e:dd-MM-yyyy HH:mm}\n"
            + "100,31,{outKw},Active Export Interval (kW),{e:dd-MM-yyyy HH:mm}",
        "100"
    )]
    [InlineData(
        15,
        "Du (date);De (heure);Au (date);À (heure);Code EAN;Compteur;Type de compteur;Registre;Volume;Unité;"
            + "Statut de validation",
        "{s:dd-MM-yyyy};{s:HH:mm:ss};{e:dd-MM-yyyy};{e:HH:mm:ss};=\"5414\";1SAG;Compteur "
            + "numérique;Prélèvement Nuit;{kwh,};kWh;Lu\n"
            + "{s:dd-MM-yyyy};{s:HH:mm:ss};{e:dd-MM-yyyy};{e:HH:mm:ss};=\"5414\";1SAG;Compteur numérique;Injection "
            + "Nuit;{out,};kWh;Lu",
        "5414"
    )]
    [InlineData(
        15,
        "Metering point ID;Product type;Resolution;Unit type;Reading type;Start time;Quantity;Quality",
        "6430;8716867000030;PT15M;kWh;BN01;{s:s}Z;{kwh,};OK",
        "6430"
    )]
    [InlineData(
        60,
        "Målepunkt-ID;Fra;Til;Målenavn;Volum;Enhet;Kvalitet;Registreringstidspunkt",
        "7070;{s:s}+00:00;{e:s}+00:00;KWH 60 Forbruk;{kwh,};kWh;Målt;2024-01-08T05:00:00+01:00\n"
            + "7070;{s:s}+00:00;{e:s}+00:00;KWH 60 Produksjon;{out,};kWh;Målt;2024-01-08T05:00:00+01:00",
        "7070"
    )]
    [InlineData(30, "LCLid,tstp,energy(kWh/hh)", "MAC2,{s:yyyy-MM-dd HH:mm:ss.fffffff}, {kwh} ", "MAC2")]
    [InlineData(
        30,
        "Récapitulatif\n;;Point Référence Mesure (PRM) :;0912\n\n;;Début;Fin;Valeur (en kW)",
        ";;{s:dd/MM/yyyy HH:mm:ss};{e:dd/MM/yyyy HH:mm:ss};{kw,}",
        "0912"
    )]
    [InlineData(30, "debut;fin;kW", "{s:dd/MM/yyyy HH:mm:ss};{e:dd/MM/yyyy HH:mm:ss};{kw,}")]
    [InlineData(
        60,
        "CUPS;Fecha;Hora;AE_kWh;AS_KWh;AE_AUTOCONS_kWh;REAL/ESTIMADO",
        "ES01;{s:dd/MM/yyyy};{n};{kwh,};{out,};0,7;R",
        "ES01"
    )]
    [InlineData(
        15,
        "time,Import T1 kWh,Import T2 kWh,Export T1 kWh,Export T2 kWh,L1 max W",
        "{s:yyyy-MM-dd HH:mm},{total},4000.5,12.5,0,900"
    )]
    [InlineData(
        15,
        "meter_uid,utility,utility_service_id,utility_service_address,utility_meter_number,"
            + "utility_tariff_name,interval_start,interval_end,interval_kWh,fwd_kWh,net_kWh,rev_kWh,interval_kW,"
            + "source,updated,interval_timezone",
        "44,PG&E,55,1 Gas St,66,E-TOU-C Net Energy Metering,{s:M/d/yyyy H:mm},{e:M/d/yyyy "
            + "H:mm},{net},{kwh},{net},{out},1,PG&E,2024-02-01T00:00:00Z,Etc/UTC",
        "44"
    )]
    [InlineData(
        60,
        "Account,Utility,Service Type,Read Time,Usage (kWh)",
        "7,Pacific Gas and Electric,Residential,{s:s},{kwh}",
        "7"
    )]
    [InlineData(
        60,
        "Account,Utility,Tariff,Read Time,Usage (kWh)",
        "7,British Gas,Solar Export Saver Plan,{s:s},{kwh}",
        "7"
    )]
    [InlineData(60, "Meter,Start,Delivered (kWh),Received (kWh),Net (kWh)", "7,{s:s},{kwh},{out},{net}", "7")]
    [InlineData(60, "Time,Reading,Consumption", "{s:s},{row}000.5,{kwh}")]
    [InlineData(60, "Time,Consumption (kWh),Previous year (kWh),Similar homes (kWh)", "{s:s},{kwh},0.4,0.5")]
    [InlineData(60, "Time,Energy (kWh),Unit rate (p/kWh),Standing charge (p)", "{s:s},{kwh},24.5,1.2")]
    [InlineData(60, "Time,Consumption (kWh),Estimated", "{s:s},{kwh},FALSE")]
    [InlineData(60, "Time,Actual kWh,Estimated kWh", "{s:s},{odd},{even}")]
    [InlineData(
        15,
        "Datum;Uhrzeit;Wert;Status;OBIS;Einheit",
        "{e:dd.MM.yyyy};{e:HH:mm};{kw,};W;1-1:1.5.0;kW\n{e:dd.MM.yyyy};{e:HH:mm};{outKw,};W;1-1:2.5.0;kW"
    )]
    [InlineData(
        15,
        "Ab-Datum;Ab-Zeit;Bis-Datum;Bis-Zeit;Profilwert kWh;Status",
        "{s:dd.MM.yyyy};{s:HH:mm:ss};{e:dd.MM.yyyy};{e:HH:mm:ss};{kwh,};W"
    )]
    [InlineData(60, ",Import,Export\nTime,kWh,kWh", "{s:s},{kwh},{out}")]
    [InlineData(60, ",Consumption,Generation\nTime,Value (Wh),Value (Wh)", "{s:s},{wh},{outWh}")]
    [InlineData(60, "Time,Heat pump consumption (kWh)", "{s:s},{kwh}")]
    [InlineData(60, "Time,Series,kWh", "{s:s},Import,{kwh}\n{s:s},Export,{out}")]
    [InlineData(
        60,
        "Data;Energia pobrana przed bilansowaniem;Energia oddana przed bilansowaniem;Energia pobrana po "
            + "bilansowaniu;Energia oddana po bilansowaniu",
        "{s:yyyy.MM.dd HH:mm:ss};{kwh,};{out,};{net,};0"
    )]
    [InlineData(
        60,
        "Data;Wartość kWh;Rodzaj",
        "{s:yyyy-MM-dd} {n}:00;{kwh,};pobór\n{s:yyyy-MM-dd} {n}:00;{out,};oddanie\n"
            + "{s:yyyy-MM-dd} {n}:00;{net,};pobrana po zbilansowaniu\n"
            + "{s:yyyy-MM-dd} {n}:00;0;oddana po zbilansowaniu"
    )]
    [InlineData(
        60,
        "Data;Wartość kWh;Rodzaj",
        "{s:yyyy-MM-dd} {n}:00;{kwh,};pobrana po zbilansowaniu\n{s:yyyy-MM-dd} {n}:00;{out,};oddana po zbilansowaniu"
    )]
    [InlineData(
        15,
        "Data;Hora;Consumo medido na IC, Ativa (kW);Estado;Injeção na rede medida na IC, Ativa "
            + "(kW);Estado;Consumo registado (kW);Estado;Injeção registada (kW);Estado",
        "{e:yyyy/MM/dd};{e:HH:mm};{kw,};Real;{outKw,};Real;0,1;Real;0;Real"
    )]
    [InlineData(
        15,
        "Data;Hora;Consumo registado (kW);Injeção registada (kW)",
        "{e:yyyy/MM/dd};{e:HH:mm};{kw,};{outKw,}"
    )]
    [InlineData(60, "Data;Energia pobrana", "\0\"=\"\"{l:yyyy-MM-dd HH:mm}\"\"\"\0;\"{kwh,}\"")]
    [InlineData(15, "Time,kWh", "{l:yyyy-MM-dd HH:mm}:59,{kwh}")]
    [InlineData(60, "date,usage,dollars", "{s:hh:mmtt d}th {s:MMMM yyyy},{kwh} kWh,$0.20")]
    [InlineData(30, "Time,kWh", "{s:HH:mm:ss ddd dd/MM/yyyy},{kwh}")]
    [InlineData(30, "MPAN,ReadingDate,ReadTime,MeterConsumption", "12,{s:dd/MM/yyyy},{s:HHmm},{kwh}", "12")]
    [InlineData(60, "Usage Date,Usage Hour,kWh", "{s:M/d/yyyy},{n},{kwh}")]
    [InlineData(
        15,
        "Lieferrichtung: Bezug\nAblesezeitpunkt;Zaehlerstand Gesamt - 1.8.0;Verbrauch Gesamt - 1.8.0;Status "
            + "Gesamt - 1.8.0;Zaehlerstand Hochtarif - 1.8.1;Verbrauch Hochtarif - 1.8.1",
        "{e:s}.000+00:00;79{row:000}.5;{kwh};VAL;;"
    )]
    [InlineData(15, "Zeit;Verbrauch 1.8.0 (kWh)", "{s:s};{total,}")]
    [InlineData(
        15,
        "Kundennummer;123\nZP-Nummer;AT007\nEnergierichtung;Verbrauch gemessen\n\nDatum;Zeit;kWh",
        "{s:dd.MM.yyyy};{s:HH:mm:ss};{kwh,}",
        "AT007"
    )]
    [InlineData(30, "Site Name,MPAN/MPRN/SPID,Time,kWh", "School,22,{s:s},{kwh}", "22")]
    [InlineData(30, "CustomerName,Supplyid,SupplyNumber,Time,kWh", "Council,5,22,{s:s},{kwh}", "22")]
    [InlineData(30, "MPR,ReadDatetime,kWh,ReadType", "22,{s:d MMM yyyy HH:mm:ss},{kwh},A", "22")]
    [InlineData(30, "Interval Date/Time,Active UOM,Active Amt,Reactive Amt,Apparent Amt", "{s:s},KWH,{kwh},0.1,0.3")]
    [InlineData(30, "Start,kWh Used,kWh Sent", "{s:s},{kwh},{out}")]
    [InlineData(60, "Historical data export\nTime,kWh", "{s:s},{kwh}")]
    [InlineData(60, "Delivery: Sent\nTime,kWh", "{s:s},{kwh}")]
    [InlineData(30, "Start,E1,E2,B1", "{s:s},{rest},0.03,{out}")]
    [InlineData(30, "Start,E1 (kWh),E2 (kWh),B1 (kWh),Q1 (kVArh)", "{s:s},{rest},0.03,{out},0.2")]
    [InlineData(30, "t_start,t_end,quality,evt_code,E1,B1,Q1", "{s:s},{e:s},A,,{kwh},{out},0.2")]
    [InlineData(30, "meter_id,timestamp,E1,E2", "61,{s:s},{rest},0.03", "61")]
    [InlineData(30, "Start,Usage (kWh),Solar (kWh)", "{s:s},{kwh},{out}")]
    [InlineData(30, "Start,Grid consumption (kWh),Solar consumption (kWh)", "{s:s},{kwh},0.4")]
    [InlineData(30, "ReadDate,ReadTime,ReadConsumption,SolarConsumption", "{s:yyyy-MM-dd,HH:mm},{kwh},{out}")]
    [InlineData(
        30,
        "Register,ReadConsumption,SolarConsumption,ReadUnit,ReadDate,ReadTime",
        "E1,{kwh},0,kWh,{s:yyyy-MM-dd,HH:mm}\nB1,0,{out},kWh,{s:yyyy-MM-dd,HH:mm}"
    )]
    [InlineData(60, "Datum;Verbruik (kWh);Geleverd (kWh)", "{s:s};{kwh,};{out,}")]
    [InlineData(60, "Datum;Verbruik (kWh);Geleverd (kWh);Teruggeleverd (kWh)", "{s:s};2,5;{kwh,};{out,}")]
    [InlineData(
        60,
        "Time Bucket (Etc/UTC),Home-Mains_A (kWhs),Home-Mains_B (kWhs),Home-Mains_C (kWhs),Home-Kitchen-Oven (kWhs)",
        "{s:s},{rest},0.03,No CT,0.01"
    )]
    [InlineData(
        15,
        "Service Agreement,Start Date Time,End Date Time,Usage,Usage Unit,Cost,Currency Unit,Avg. "
            + "Temperature,Temperature Unit,Peak Demand,Demand Unit",
        "55,{s:s},{e:s},{kwh},KWH,0.2,USD,55,FAHRENHEIT,{kw},KW",
        "55"
    )]
    [InlineData(15, "Time,Demand,Demand Unit,Usage,Usage Unit", "{s:s},{kw},KW,{kwh},KWH")]
    [InlineData(
        60,
        "Aika;Kulutus vaihe 1 kWh;Kulutus vaihe 2 kWh;Tuotanto vaihe 1 kWh;Tuotanto vaihe 2 kWh",
        "{s:s};{rest,};0,03;{out,};0"
    )]
    [InlineData(60, "Time,Tier 1 Consumption (kWh),Tier 2 Consumption (kWh)", "{s:s},{rest},0.03")]
    [InlineData(30, "Time,General Usage (kWh),Dedicated Circuit (kWh),Solar Feed In (kWh)", "{s:s},{rest},0.03,{out}")]
    [InlineData(60, "statistic_id,unit,start,delta", "sensor.grid,kWh,{s:s},{kwh}", "sensor.grid")]
    [InlineData(60, "MålepunktsID;Fra_dato;Til_dato;Mængde", "5713;{s:s};{e:s};{kwh,}", "5713")]
    [InlineData(
        30,
        "供給地点特定番号,年月日,時間,買電量(kWh),売電量(kWh)",
        "0300111,{s:yyyy/MM/dd,HH:mm},{kwh},{out}",
        "0300111"
    )]
    [InlineData(
        30,
        "PUPRN,Readings_date_time_UTC,Elec_act_imp_hh_Wh,Elec_react_imp_hh_varh,Elec_act_exp_hh_Wh",
        "AB1,{s:s},{wh},3,{outWh}",
        "AB1"
    )]
    [InlineData(
        15,
        "bldg_id,timestamp,out.electricity.cooling.energy_consumption,out.electricity.total.energy_consumption",
        "12,{s:s},0.01,{kwh}",
        "12"
    )]
    [InlineData(60, "Time,Delivered to you (kWh),Delivered by you (kWh)", "{s:s},{kwh},{out}")]
    [InlineData(60, "Time,Received from utility (kWh),Sent to utility (kWh)", "{s:s},{kwh},{out}")]
    [InlineData(60, "Time,Imp kWh,Exp kWh", "{s:s},{kwh},{out}")]
    [InlineData(60, "Time,Buy (kWh),Sell (kWh)", "{s:s},{kwh},{out}")]
    [InlineData(60, "Time,Cons kWh,Gen kWh", "{s:s},{kwh},{out}")]
    [InlineData(60, "Datum;Köpt el (kWh);Såld el (kWh)", "{s:s};{kwh,};{out,}")]
    [InlineData(60, "Dato;Forbrug (kWh);Leveret til net (kWh)", "{s:s};{kwh,};{out,}")]
    [InlineData(60, "Data, valanda;Energijos tipas;Kiekis, kWh", "{s:s};P+;{kwh,}\n{s:s};P-;{out,}")]
    [InlineData(60, "Time,Mains A (V),Mains B (V),Energy (kWh)", "{s:s},230,231,{kwh}")]
    [InlineData(60, "Time,Mains A (kWh),Export (kWh)", "{s:s},{kwh},{out}")]
    [InlineData(60, "meter_id,timestamp,kwh,solar", "m1,{s:s},{kwh},1", "m1")]
    [InlineData(60, "Datum;Levering (kWh);Netto verbruik (kWh)", "{s:s};{kwh,};{net,}")]
    [InlineData(
        30,
        "Register,ReadConsumption,SolarFlag,ReadUnit,ReadQuality,ReadDate,ReadTime",
        "001,{kwh},false,kWh,A,{s:yyyy-MM-dd,HH:mm}\n002,{out},true,kWh,A,{s:yyyy-MM-dd,HH:mm}"
    )]
    [InlineData(30, "Time,kWh,Is Export", "{s:s},{kwh},N\n{s:s},{out},Y")]
    [InlineData(30, "Time,kWh,Solar flag", "{s:s},{kwh},true")]
    public void Layouts_are_known_by_their_content(int minutes, string header, string row, string id = "home")
    {
        var count = 2 * 1440 / minutes;
        var isRegister = row.Contains("{total");
        var file = Read.Text(
            Read.Table(header, count + (isRegister ? 1 : 0), n => Fill(row, n, minutes)),
            "timeZone=UTC"
        );

        var readings = file.Readings.Where(reading => reading.HasImport).ToList();
        Assert.Equal(id, file.Meters[0].Id);
        Assert.Equal(
            Enumerable.Range(0, count).Select(n => (Start(n, minutes), minutes * 60, Wh(n) / 1000.0)),
            readings.Select(reading => (reading.Start, reading.Seconds, Math.Round(reading.ImportKwh, 9)))
        );
        Assert.Equal(
            row.Contains("{out") ? 0.05 * count : 0,
            readings.Sum(reading => reading.HasExport ? reading.ExportKwh : 0),
            1e-9
        );
    }

    [Theory]
    [InlineData(30, "NMI,CON/GEN,DATE,ESTIMATED?,", "{s:HH:mm} - {e:HH:mm}", "61,Consumption,{s:dd/MM/yyyy},No,")]
    [InlineData(15, "Giorno;", "{s:HH:mm}-{e:HH:mm}", "{s:dd/MM/yyyy};")]
    [InlineData(30, "LCLid,day,", "hh_{z}", "MAC1,{s:yyyy-MM-dd},")]
    [InlineData(60, "Date,", "HE{n}", "{s:M/d/yyyy},")]
    [InlineData(60, "Date,", "{n}", "{s:M/d/yyyy},")]
    [InlineData(30, "Account No,Date,", "{s:hh:mm tt} kWH", "77,{s:M/d/yyyy},")]
    [InlineData(60, "Reading Date,", "{e:h tt} KWH Usage", "{s:yyyy-MM-dd},")]
    [InlineData(
        30,
        "ACCOUNT_IDENTIFIER,INTERVAL_READING_DATE,INTERVAL_LENGTH,",
        "INTERVAL_HR{e:HHmm}_ENERGY_QTY",
        "10,{s:M/d/yyyy},1800,"
    )]
    [InlineData(60, "KodPP;DataOdczytu;Kierunek;", "H{n:00}", "590;{s:yyyyMMdd};En. Czynna Pobrana;")]
    [InlineData(30, "MPAN,Date,Total kWh,", "{e:HH:mm}", "12,{s:dd/MM/yyyy},25.5,")]
    [InlineData(15, "Meter,Date,Channel,Units,", "{e:H:mm}", "12,{s:M/d/yy},1,kWh,")]
    [InlineData(60, "Fecha;", "Hora {n}", "{s:dd/MM/yyyy};")]
    [InlineData(15, "Year,Zone Substation,Date,Unit,", "{e:HH:mm}", "2024,Mosman,{s:ddMMMyyyy},kWh,")]
    [InlineData(30, "MPAN_CORE,SETTLEMENT_DATETIME,", "ID{n}", "22,{s:dd/MM/yyyy},")]
    [InlineData(30, "Date,Loaded,MPAN,Total,", "{n}", "{s:dd/MM/yyyy},20/01/2024 06:12,22,55,")]
    [InlineData(
        30,
        "SerialNumber,DateTime,import_total,export_total,",
        "kWh_{n}",
        "1007,00:13:07 {s:ddd dd/MM/yyyy},832.4,0,"
    )]
    public void A_day_to_a_row_is_known_by_its_header(int minutes, string header, string label, string row)
    {
        var count = 1440 / minutes;
        var separator = header[^1];
        var text = Read.Table(
            header + string.Join(separator, Enumerable.Range(0, count).Select(n => Fill(label, n, minutes))),
            2,
            day =>
                Fill(row, day * count, minutes)
                + string.Join(
                    separator,
                    Enumerable
                        .Range(day * count, count)
                        .Select(n => Fill(separator == ';' ? "\"{kwh,}\"" : "{kwh}", n, minutes))
                )
        );

        var file = Read.Text(text, "timeZone=UTC");

        var mirrored = string.Join(
            '\n',
            text.Split('\n').Select(line => string.Join(separator, Enumerable.Reverse(line.Split(separator))))
        );

        Assert.Equal("csv-day-rows", file.Format);
        Assert.Equal(file.Readings, Read.Text(mirrored, "timeZone=UTC").Readings);
        Assert.Equal(
            Enumerable.Range(0, 2 * count).Select(n => (Start(n, minutes), minutes * 60, Wh(n) / 1000.0)),
            file.Readings.Select(reading => (reading.Start, reading.Seconds, reading.ImportKwh))
        );
    }

    [Fact]
    public void An_amount_beside_units_is_not_taken_for_the_readings()
    {
        var text = Read.Table("Time,Units,Amount", 24, n => Fill("{s:s}Z,{kwh},0.11", n, 60));

        Assert.Equal(RefusalCode.AmbiguousColumn, Read.Refused(text).Code);
        Assert.Equal(Enumerable.Range(0, 24).Select(n => Wh(n) / 1000.0), Read.Text(text, "column=Units").Imports);
    }

    [Theory]
    [InlineData("Summa")]
    [InlineData("I alt")]
    [InlineData("Kokku")]
    [InlineData("Összesen")]
    public void A_totals_row_is_known_in_the_languages_of_the_headers(string word) =>
        Assert.Equal(
            24,
            Read.Text($"{Read.Table("Datum;kWh", 24, n => Fill("{s:s}Z;{kwh,}", n, 60))}\n{word};33,1").Readings.Length
        );

    [Theory]
    [InlineData("timestamp,a,b,w,x", "a,b,w,x")]
    [InlineData("timestamp,house,shop", "house,shop")]
    [InlineData("timestamp,1,2,007", "007,1,2")]
    [InlineData("timestamp,gas_station,solar_farm,cost_centre", "cost_centre,gas_station,solar_farm")]
    [InlineData("timestamp,load_1,load_2", "load_1,load_2")]
    [InlineData("timestamp,m1,m2,m3", "m1,m2,m3")]
    [InlineData("time,M1,M2,M3", "M1,M2,M3")]
    [InlineData("timestamp,hh1,hh2", "hh1,hh2")]
    [InlineData("timestamp,sp_1,sp_2,w1,cl1,cl2", "cl1,cl2,sp_1,sp_2,w1")]
    [InlineData("timestamp,load_a,load_b", "load_a,load_b")]
    [InlineData("Time,A (kWh),B (kWh)", "A,B")]
    [InlineData("timestamp,m1,m2,total", "m1,m2,total")]
    [InlineData("Time,Flat 1 (kWh),Flat 2 (kWh),Temperature", "Flat 1,Flat 2")]
    [InlineData("timestamp,E1,E2,B1", "B1,E1,E2")]
    [InlineData("Time,E1,E2", "E1,E2")]
    [InlineData("Time,A1,B1,E1", "A1,B1,E1")]
    [InlineData("timestamp,solar,shop", "shop,solar")]
    [InlineData("timestamp,load_1,load_2,solar", "load_1,load_2,solar")]
    [InlineData("timestamp,mains_a,mains_b,shed", "mains_a,mains_b,shed")]
    [InlineData("timestamp,gen,exp,imp,buy,bldg", "bldg,buy,exp,gen,imp")]
    [InlineData("timestamp,tier_1_load,tier_2_load", "tier_1_load,tier_2_load")]
    public void Wide_headers_are_meters_whatever_they_are_called(string header, string ids)
    {
        var values = string.Concat(Enumerable.Repeat(",2", header.Count(letter => letter == ',')));

        var file = Read.Text(Read.Table(header, 3, n => $"2024-01-05T0{n}:00:00Z{values}"));

        Assert.Equal(ids.Split(','), file.Meters.Select(meter => meter.Id));
        Assert.All(file.Meters, meter => Assert.Equal(6, meter.ImportKwh));
    }

    [Theory]
    [InlineData("timestamp,E1,B1", WarningCode.LayoutAssumed)]
    [InlineData("Time,E1,B1", WarningCode.LayoutAssumed)]
    [InlineData("Time,Usage,Solar", WarningCode.ExportAssumed)]
    [InlineData("Tijd,Verbruik,Geleverd", WarningCode.ExportAssumed)]
    public void A_header_with_two_meanings_is_read_with_a_warning(string header, string code) =>
        Assert.Contains(code, Read.Text(Read.Table(header, 24, n => Fill("{s:s}Z,{kwh},{out}", n, 60))).Codes);

    [Theory]
    [InlineData("import{s:HHmm},export{s:HHmm}", "{kwh},{out}", true)]
    [InlineData("Export {n},Import {n}", "{out},{kwh}", true)]
    [InlineData("export{s:HHmm}", "{out}", false)]
    public void A_days_columns_may_name_their_direction(string label, string cell, bool hasImport)
    {
        var text = Read.Table($"meter,date,total_import,total_export,{Day(label, 0)}", 2, day =>
            $"7,2024-01-0{5 + day},832.4,12.5,{Day(cell, day)}"
        );

        var readings = Read.Text(text, "timeZone=UTC").Readings;

        Assert.Equal(
            Enumerable.Range(0, 96).Select(n => (Start(n, 30), hasImport ? Wh(n) / 1000.0 : double.NaN, 0.05)),
            readings.Select(reading => (reading.Start, reading.ImportKwh, reading.ExportKwh))
        );
    }

    [Fact]
    public void A_days_times_in_pairs_that_nothing_tells_apart_are_refused_as_such() =>
        Assert.Equal(
            RefusalCode.AmbiguousColumn,
            Read.Refused($"Date,{Day("a{s:HHmm},b{s:HHmm}", 0)}\n2024-01-05,{Day("{kwh},{out}", 0)}").Code
        );

    [Theory]
    [InlineData("MPAN")]
    [InlineData("Mpan Mprn")]
    public void Day_rows_keep_their_meters_apart_and_their_flags_out(string id)
    {
        var text = Read.Table($"Date,{id},{Day("HH{n}", 0)},HH49,HH50,{Day("HH{n}", 0)},HH49,HH50", 2, meter =>
            $"2024-01-05,220{meter},{Day("{kwh}", meter)},,,{Day("A", 0)},,"
        );

        var file = Read.Text(text, "timeZone=UTC");

        Assert.Equal([("2200", 48), ("2201", 48)], file.ById.Select(meter => (meter.Key, meter.Value.Length)).Order());
    }

    [Theory]
    [InlineData("2024-01-05 00:13", "2024-01-06 00:14", "csv-day-rows")]
    [InlineData("2024-01-05 00:00", "2024-01-05 00:30", "csv-wide")]
    [InlineData("2024-01-05 23:30", "2024-01-06 00:00", "csv-wide")]
    public void Only_one_time_a_night_makes_numbered_columns_a_day(string first, string second, string format)
    {
        var file = Read.Text(
            $"Time,{Day("{n}", 0)}\n{first},{Day("{kwh}", 0)}\n{second},{Day("{kwh}", 1)}",
            "timeZone=UTC"
        );

        Assert.Equal(format, file.Format);
        Assert.Equal(format == "csv-day-rows", file.Warnings.Any(warning => warning.Message.Contains("a day late")));
    }

    [Theory]
    [InlineData("2024-01-14T23:00:00Z", 96, true)]
    [InlineData("2024-01-14T23:00:00Z", 96, false)]
    [InlineData("2024-03-29T23:00:00Z", 142, true)]
    [InlineData("2024-10-25T22:00:00Z", 146, true)]
    public void A_date_alone_on_its_row_dates_the_times_below(string start, int count, bool endsNewestFirst)
    {
        var paris = NodaTime.DateTimeZoneProviders.Tzdb["Europe/Paris"];
        var first = Read.Instant(start);
        DateTime Local(int n) =>
            NodaTime.Instant.FromUnixTimeSeconds(first + (n * 1800)).InZone(paris).ToDateTimeUnspecified();
        var days = (endsNewestFirst ? Enumerable.Range(0, count).Reverse() : Enumerable.Range(0, count))
            .GroupBy(n => Local(n).Date)
            .SelectMany(day =>
                day.Select(n =>
                        FormattableString.Invariant($"{Local(endsNewestFirst ? n + 1 : n):HH:mm:ss};{2 * Wh(n)};Réelle")
                    )
                    .Prepend(FormattableString.Invariant($"{day.Key:dd/MM/yyyy};;"))
            );

        var file = Read.Text(
            string.Join('\n', ["Puissances en W", "Date et heure;Puissance atteinte (W);Nature de la donnée", .. days]),
            "timeZone=Europe/Paris"
        );

        Assert.Equal(
            Enumerable.Range(0, count).Select(n => (first + (n * 1800), Wh(n) / 1000.0)),
            file.Readings.Select(reading => (reading.Start, Math.Round(reading.ImportKwh, 9)))
        );
    }

    [Theory]
    [InlineData("2024-10-27", "2024-10-26T22:00:00Z", "01 02 03 03X 04 05")]
    [InlineData("2024-10-27", "2024-10-26T22:00:00Z", "1 2 3 3* 4 5")]
    [InlineData("2024-10-27", "2024-10-26T22:00:00Z", "1 2 3A 3B 4 5")]
    [InlineData("2024-10-27", "2024-10-26T22:00:00Z", "00-01 01-02 02-02 02-03 03-04 04-05")]
    [InlineData("2024-03-31", "2024-03-30T23:00:00Z", "00-01 01-03 03-04 04-05")]
    public void Hours_may_be_marked_where_the_clock_changes(string date, string start, string hours)
    {
        var labels = hours.Split(' ');

        var file = Read.Text(
            Read.Table("Date,Hour,kWh", labels.Length, n => $"{date},{labels[n]},{Fill("{kwh}", n, 60)}"),
            "timeZone=Europe/Berlin"
        );

        Assert.Equal(
            labels.Select((_, n) => (Read.Instant(start) + (n * 3600), 3600, Wh(n) / 1000.0)),
            file.Readings.Select(reading => (reading.Start, reading.Seconds, reading.ImportKwh))
        );
    }

    private static int Wh(int n) => 100 + (370 * n % 1900);

    private static long Start(int n, int minutes) => Read.Instant("2024-01-05T00:00:00Z") + (n * minutes * 60);

    private static string Day(string template, int day) =>
        string.Join(',', Enumerable.Range(day * 48, 48).Select(n => Fill(template, n, 30)));

    private static string Fill(string template, int n, int minutes) =>
        Field()
            .Replace(template, field =>
            {
                var (name, format) = (field.Groups[1].Value, field.Groups[3].Value);
                var start = Midnight.AddMinutes(n * minutes);
                IFormattable value = name switch
                {
                    "s" => start,
                    "e" => start.AddMinutes(minutes),
                    "l" => start.AddMinutes(minutes - 1),
                    "n" => (n % (1440 / minutes)) + 1,
                    "z" => n % (1440 / minutes),
                    "row" => n,
                    "day" => start,
                    "ahead" => start.AddHours(10),
                    "fraction" => start.TimeOfDay.TotalDays,
                    "unixEnd" => Start(n + 1, minutes),
                    "net" => (Wh(n) / 1000m) - 0.05m,
                    "rest" => (Wh(n) / 1000m) - 0.03m,
                    "odd" or "even" => Wh(n) / 1000m,
                    "outWh" => 50,
                    "outKw" => 0.05m * 60 / minutes,
                    "unix" => Start(n, minutes),
                    "kwh" => Wh(n) / 1000m,
                    "wh" => Wh(n),
                    "kw" => Wh(n) * 60m / minutes / 1000,
                    "w" => Wh(n) * 60 / minutes,
                    "total" => 8000 + (Enumerable.Range(0, n).Sum(Wh) / 1000m),
                    _ => 0.05m,
                };
                var text =
                    (name == "day" && start != start.Date) || name == (n % 2 == 0 ? "odd" : "even")
                        ? ""
                        : value.ToString(format == "" ? null : format, CultureInfo.InvariantCulture);
                return field.Groups[2].Value == "," ? text.Replace('.', ',') : text;
            });

    [GeneratedRegex(@"\{(\w+)(,?):?([^}]*)\}")]
    private static partial Regex Field();
}
