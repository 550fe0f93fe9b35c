using System.Text.RegularExpressions;
using LoadForecast.Core.Series;
using LoadForecast.Formats.Mappings;
using LoadForecast.Formats.Tables;
using LoadForecast.Formats.Text;

namespace LoadForecast.Formats.Guessing;

/// <summary>Proposes the mapping of a table of weather: its temperature, humidity, precipitation and irradiance.</summary>
internal static partial class WeatherGuess
{
    private const string TemperatureStems = "temp lampotila tavg lufttemp aussentemp airtemp";
    private const string HumidityStems = "humid humed umid feucht luftfeucht luchtvochtig";
    private const string RainStems = "precip rain niederschlag neerslag pluie lluvia pioggia nedbor";

    private static readonly string[] OtherTemperatures =
        "min max minimum maximum dew dewpoint apparent feels wet soil indoor high low".Split(' ');

    /// <summary>Words beside which a quantity is still the usual one, unlike "last 24 hours" or "5 cm".</summary>
    private static readonly string[] PlainWords = (
        "air outdoor outside ambient relative rel mean avg average total 2 m in inch inches mm % pct ° deg c degc celsius "
        + "f degf fahrenheit k kelvin"
    ).Split(' ');

    public static Mapping Of(Table table, ReadOptions options, WarningLog warnings)
    {
        RefuseEnergyPlus(table);
        var sheet = Sheet.WithDates(table);
        var guess = new FieldsGuess(sheet, options, warnings);
        guess.AddNamed("group");
        var irradiance = guess.Add(SeriesNames.Irradiance, sheet.Take("ghiwm2 ghi"));
        var temperature = TakeTemperature(sheet, options.Column, hasIrradiance: irradiance is not null);
        guess.Add(
            SeriesNames.Temperature,
            temperature,
            temperature is null ? null : ScaleOf(temperature, sheet, warnings)
        );
        var clock = new TimeColumns(sheet, options, warnings);
        var humidity = guess.Add(
            SeriesNames.Humidity,
            sheet.Take("humiditypct rh rhum") ?? Choose(sheet, HumidityStems)
        );
        var rain = sheet.Take("precipitationmm prcp") ?? Choose(sheet, RainStems);
        guess.Add(
            SeriesNames.Precipitation,
            rain,
            rain is not null && Words.Split(rain.Header)[^1] is "in" or "inch" or "inches" ? "in" : null
        );
        var decimalMark = DecimalMarkSurvey.Settle(
            sheet,
            [.. new[] { temperature, humidity, rain, irradiance }.OfType<Column>()],
            isInSmallUnits: false
        );
        var mapping = guess.Propose(FileKind.Weather, "timestamp");
        if (clock.IsDaily)
        {
            warnings.Add(WarningCode.LayoutAssumed, "The rows have no time of day, so each was placed at noon.");
        }

        var time = clock.Propose() with
        {
            Stamps = clock.Stated == Stamps.Start ? null : options.Stamps,
            IsDaily = clock.IsDaily ? true : null,
            Zone = (clock.Zone ?? TitleFacts.None.After(sheet.Titles).Zone)?.Id,
        };
        return mapping with { DecimalMark = decimalMark, Time = time };
    }

    private static void RefuseEnergyPlus(Table table)
    {
        if (TableSample.Of(table).Rows is [["LOCATION", ..], ["DESIGN CONDITIONS", ..], ..])
        {
            throw new RefusalException(
                RefusalCode.UnknownFormat,
                "The file is EnergyPlus weather (EPW), which has no header. Read it with a mapping, as the manual shows."
            );
        }
    }

    /// <returns>Null for a table of irradiance in which no column may be a temperature.</returns>
    private static Column? TakeTemperature(Sheet sheet, string? chosen, bool hasIrradiance)
    {
        if (chosen is not null)
        {
            return sheet.Columns.Find(column => column.Header == chosen)
                ?? sheet.Take(Words.Key(chosen))
                ?? throw sheet.Lacks($"a column named {Refusal.Excerpt(chosen)}");
        }

        if ((sheet.Take("temperaturec") ?? Choose(sheet, TemperatureStems)) is { } found)
        {
            return found;
        }

        var rivals = Candidates(sheet, TemperatureStems).Union(sheet.Columns.Where(IsInDegrees)).ToList();
        if (rivals.Count > 0)
        {
            throw new RefusalException(
                RefusalCode.AmbiguousColumn,
                $"No column is surely the air temperature, but {UnreadColumns.List(rivals)} may be. Name it with --column."
            );
        }

        return hasIrradiance
            ? null
            : throw sheet.Lacks(
                "a column named temperature_c; name another with --column, or state the layout in a mapping"
            );
    }

    /// <summary>The first column whose name is plain, or else the only one that may be meant.</summary>
    private static Column? Choose(Sheet sheet, string stems)
    {
        var candidates = Candidates(sheet, stems);
        var plain = candidates.Where(column =>
            Words.Split(column.Header).TrueForAll(word => PlainWords.Contains(word) || HasStem(word, stems))
        );
        return plain.OrderBy(column => column.Kind == CellKind.Blank).FirstOrDefault()
            ?? (candidates is [var only] ? only : null);
    }

    private static List<Column> Candidates(Sheet sheet, string stems) =>
        sheet.Columns.FindAll(column =>
            column is { IsTaken: false, Kind: not CellKind.Text }
            && Words.Split(column.Header) is var words
            && words.Exists(word => HasStem(word, stems))
            && !words.Exists(word =>
                OtherTemperatures.Contains(word) || word.StartsWith("prob", StringComparison.Ordinal)
            )
        );

    private static bool HasStem(string word, string stems) =>
        stems.Split(' ').Any(stem => word.StartsWith(stem, StringComparison.Ordinal));

    private static bool IsInDegrees(Column column) =>
        column.Kind == CellKind.Number
        && Words.Split(column.Header)
            is [_, .., "c" or "degc" or "celsius" or "f" or "degf" or "fahrenheit" or "kelvin"] words
        && !words.Exists(OtherTemperatures.Contains);

    /// <summary>The titles may give the unit that the header lacks. Tenths need a mapping.</summary>
    private static string? ScaleInTitles(Sheet sheet)
    {
        var titles = string.Join('\n', sheet.Titles.SelectMany(row => row));
        if (TenthsOfDegree().IsMatch(titles))
        {
            throw new RefusalException(
                RefusalCode.BadValue,
                "The titles give temperatures in tenths of a degree. Read the file with a mapping that has a multiplier of 0.1."
            );
        }

        var named = Scale().Matches(titles).Select(match => char.ToUpperInvariant(match.Groups["letter"].Value[0]));
        return named.Distinct().ToList() is [var only] ? $"{only}" : null;
    }

    [GeneratedRegex(@"(\b0[.,]1|1/10|tenths( of)?( an?)?) *(°|deg|grad)", RegexOptions.IgnoreCase)]
    private static partial Regex TenthsOfDegree();

    [GeneratedRegex(
        @"(°|\bdeg(rees)?|\bgrad) ?(?<letter>[CF])\b|\b(?<letter>Celsius|Fahrenheit|Kelvin)\b",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Scale();

    private static string? ScaleOf(Column temperature, Sheet sheet, WarningLog warnings)
    {
        var scale = Words
            .Split(temperature.Header)
            .Select(word =>
                word switch
                {
                    "c" or "degc" or "celsius" => "C",
                    "f" or "degf" or "fahrenheit" or "tempf" => "F",
                    "k" or "kelvin" => "K",
                    _ => null,
                }
            )
            .LastOrDefault(unit => unit is not null);
        scale ??= ScaleInTitles(sheet);
        if (scale is null)
        {
            warnings.Add(
                WarningCode.UnitAssumed,
                "The temperature has no unit and was read as °C. For Fahrenheit, call the column temperature_f."
            );
        }

        return scale;
    }
}
