using LoadForecast.Formats.Text;

namespace LoadForecast.Formats.Json;

/// <summary>Picks the list in a JSON text whose items are the rows of its table.</summary>
internal static class JsonRecords
{
    /// <summary>A list of no more items than this in each record is that record's details, and no series.</summary>
    private const int MostDetails = 8;

    /// <param name="remarks">Gets what was left out.</param>
    public static JsonShape Choose(JsonShape root, List<FileWarning> remarks)
    {
        var lists = root.All.Where(shape => shape.IsRecord && shape.Values.Count > 0).ToList();
        RefuseColumnWise(lists);
        var series = lists.FindAll(list => IsSeries(list) && !RepeatsItsRecord(list));
        var chosen = (series.Count > 0 ? series : lists.FindAll(list => !list.Values.Contains(list)))
            .OrderBy(list => list.Count)
            .LastOrDefault()
            ?? throw new RefusalException(RefusalCode.Empty, "The JSON holds no records.");

        foreach (var rival in series.Where(list => IsRival(list, chosen)))
        {
            var both = $"'{Refusal.Excerpt(chosen.Path)}' and '{Refusal.Excerpt(rival.Path)}'";
            if (rival.Count * 10 >= chosen.Count)
            {
                throw new RefusalException(
                    RefusalCode.AmbiguousColumn,
                    $"The JSON has several lists that could hold the readings: {both}. State the records in a mapping."
                );
            }

            remarks.Add(new FileWarning(WarningCode.IgnoredRows, $"Of the lists {both}, only the first was read."));
        }

        return chosen;
    }

    public static bool HasTime(JsonShape list) => list.Values.Exists(value => value.HoldsTimes);

    public static JsonShape? PositionOf(JsonShape list) =>
        list.Values.Find(value => Words.Fold(value.Name) is "position" or "pos");

    /// <summary>Whether its items have no time, and follow each other from the start that their record gives.</summary>
    public static bool IsCounted(JsonShape list)
    {
        var hasOwnTime =
            HasTime(list)
            || list.Values.Exists(value => value.HoldsNumbers && Term.Of(value.Name).Has(Meaning.Ordinal));
        var isLong = list.Count > MostDetails * list.Outer?.Count || list.Values.Contains(list);
        return !hasOwnTime && (isLong || PositionOf(list) is not null);
    }

    private static bool IsSeries(JsonShape list) =>
        list.Values.Exists(value => value.HoldsNumbers) && list.Ancestors().Prepend(list).Any(HasTime);

    /// <summary>Details, such as a reading's parts, beside a record that has the value itself.</summary>
    private static bool RepeatsItsRecord(JsonShape list)
    {
        if (
            list.Outer is not { } record
            || HasTime(list)
            || list.Count > MostDetails * record.Count
            || PositionOf(list) is not null
        )
        {
            return false;
        }

        return HasTime(record) && record.Values.Exists(value => value.HoldsNumbers && Term.Of(value.Name).IsValue);
    }

    private static bool IsRival(JsonShape list, JsonShape chosen)
    {
        var isRelated = list == chosen || chosen.Ancestors().Contains(list) || list.Ancestors().Contains(chosen);
        return !isRelated && (HasTime(list) || (IsCounted(list) && list.Count > MostDetails * list.Outer!.Count));
    }

    /// <summary>As in <c>{"time": [...], "kwh": [...]}</c>, or with the rows' numbers for keys.</summary>
    private static void RefuseColumnWise(List<JsonShape> lists)
    {
        var hasListOfTimes = lists.Exists(list => list is { HoldsDates: true, Count: > 2 } && list.Values.Count == 1);
        var hasNumberedTimes = lists.Exists(list =>
            list.Values.Count(value => value.HoldsDates && value.Name.All(char.IsAsciiDigit)) > 1
        );
        var hasTimedRecords = lists.Exists(list =>
            list.Count > 2 && HasTime(list) && list.Values.Exists(value => value.HoldsNumbers)
        );
        if ((hasListOfTimes || hasNumberedTimes) && !hasTimedRecords)
        {
            throw new RefusalException(
                RefusalCode.UnknownFormat,
                "The JSON has a list for each column; expected a record for each row, as pandas writes with "
                    + "orient='records'."
            );
        }
    }
}
