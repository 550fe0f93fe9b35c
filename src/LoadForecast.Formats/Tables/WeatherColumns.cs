using LoadForecast.Core.Series;
using LoadForecast.Formats.Containers;
using LoadForecast.Formats.Text;

namespace LoadForecast.Formats.Tables;

/// <summary>
/// Finds a weather table's temperature, humidity, precipitation and irradiance, in °C, %, mm and W/m².
/// </summary>
internal sealed class WeatherColumns
{
    private static readonly string[] OtherTemperatures =
    [
        "min",
        "max",
        "minimum",
        "maximum",
        "dew",
        "dewpoint",
        "apparent",
        "feels",
        "wet",
        "soil",
        "indoor",
        "high",
        "low",
    ];

    private readonly Column? _temperature;
    private readonly Column? _irradiance;
    private readonly Column? _humidity;
    private readonly Column? _precipitation;
    private readonly char _decimalMark;
    private readonly char _temperatureScale;
    private readonly double _millimetresPerUnit;

    public WeatherColumns(Sheet sheet, string? chosen, WarningLog warnings)
    {
        _temperature = chosen is null
            ? ContextTable.Take(sheet, "temperaturec")
                ?? Take(sheet, "temp", "lampotila", "tavg", "lufttemp", "aussentemp", "airtemp")
            : ContextTable.Take(sheet, ContextTable.Key(chosen));
        _irradiance = ContextTable.Take(sheet, "ghiwm2", "ghi");
        Main = _temperature
            ?? (chosen is null ? _irradiance : null)
            ?? throw sheet.Lacks($"a column named {(chosen is null ? "temperature_c" : Refusal.Excerpt(chosen))}");
        _humidity = ContextTable.Take(sheet, "humiditypct", "rh", "rhum")
            ?? Take(sheet, "humid", "humed", "umid", "feucht", "luftfeucht", "luchtvochtig");
        _precipitation = ContextTable.Take(sheet, "precipitationmm", "prcp")
            ?? Take(sheet, "precip", "rain", "niederschlag", "neerslag", "pluie", "lluvia", "pioggia", "nedbor");
        _decimalMark = DecimalMarkSurvey.Settle(
            sheet,
            [.. new[] { _temperature, _humidity, _precipitation, _irradiance }.OfType<Column>()],
            isInSmallUnits: false
        );
        var scale = Words
            .Split(_temperature?.Header ?? "")
            .FindLast(word =>
                word is "c" or "degc" or "celsius" or "f" or "degf" or "fahrenheit" or "tempf" or "k" or "kelvin"
            );
        _temperatureScale = scale switch
        {
            "f" or "degf" or "fahrenheit" or "tempf" => 'F',
            "k" or "kelvin" => 'K',
            _ => 'C',
        };
        _millimetresPerUnit =
            _precipitation is not null && Words.Split(_precipitation.Header)[^1] is "in" or "inch" or "inches"
                ? 25.4
                : 1;
        if (scale is null && _temperature is not null)
        {
            warnings.Add(
                WarningCode.UnitAssumed,
                "The temperature has no unit and was read as °C. For Fahrenheit, call the column temperature_f."
            );
        }
    }

    /// <summary>The temperature, or the irradiance in a table without one.</summary>
    public Column Main { get; }

    /// <summary>The row's weather, without its time.</summary>
    public WeatherReading Read(RowReader row)
    {
        var temperature = Number(row, _temperature);
        temperature = _temperatureScale switch
        {
            'F' => (temperature - 32) / 1.8,
            'K' => temperature - 273.15,
            _ => temperature,
        };
        return new WeatherReading(
            0,
            Within(
                row,
                _temperature,
                temperature,
                -90,
                60,
                "a temperature from -90 to 60 °C (for Fahrenheit, call the column temperature_f)"
            ),
            Within(row, _humidity, Number(row, _humidity), 0, 105, "a humidity from 0 to 100%"),
            Within(
                row,
                _precipitation,
                Number(row, _precipitation) * _millimetresPerUnit,
                0,
                2000,
                "a precipitation from 0 to 2,000 mm"
            ),
            // Instruments read a little below zero at night.
            Math.Max(
                0,
                Within(row, _irradiance, Number(row, _irradiance), -20, 2000, "an irradiance from 0 to 2,000 W/m²")
            )
        );
    }

    private static double Within(
        RowReader row,
        Column? column,
        double value,
        double least,
        double most,
        string expected
    ) =>
        value < least || value > most
            ? throw RefusalException.At(RefusalCode.BadValue, row.Line, column!.Name, row[column.Index], expected)
            : value;

    private static Column? Take(Sheet sheet, params string[] stems)
    {
        var column = sheet.Columns.Find(column =>
            !column.IsTaken
            && column.Kind != CellKind.Text
            && Words.Split(column.Header) is var words
            && words.Exists(word => Array.Exists(stems, stem => word.StartsWith(stem, StringComparison.Ordinal)))
            && !words.Exists(word =>
                OtherTemperatures.Contains(word) || word.StartsWith("prob", StringComparison.Ordinal)
            )
        );
        column?.IsTaken = true;
        return column;
    }

    private double Number(RowReader row, Column? column)
    {
        var cell = column is null ? default : row[column.Index];
        cell =
            cell is [.., '%'] ? cell[..^1].TrimEnd()
            : cell.EndsWith("°C") && _temperatureScale == 'C' ? cell[..^2].TrimEnd()
            : cell;

        // Weather services write -999 or -9999 for "not measured".
        return NumberText.TryParse(cell, _decimalMark, out var value)
                ? (value is -999 or -9999 or -999.9 ? double.NaN : value)
            : NumberText.IsMissing(cell) ? double.NaN
            : throw RefusalException.At(
                RefusalCode.BadNumber,
                row.Line,
                column!.Name,
                cell,
                $"a number such as 12{_decimalMark}5, or a blank"
            );
    }
}
