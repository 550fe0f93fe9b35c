using LoadForecast.Formats.Text;

namespace LoadForecast.Formats.Guessing;

/// <summary>Gives their meaning to headers that have one only beside certain others.</summary>
internal static class Neighbours
{
    // Alone, "in" is a mere preposition. A pair may be seen from the grid's side, but the home's is the commoner.
    public static void PairInWithOut(List<Column> columns, WarningLog warnings)
    {
        var undirected = columns.FindAll(column =>
            column.Term.IsValue && !column.Term.Has(Meaning.Other | Meaning.Fuel | (Meaning.Direction & ~Meaning.Use))
        );
        foreach (
            var group in undirected.GroupBy(column =>
                string.Join(' ', Words.Split(column.Header).Select(word => word is "out" or "uit" ? "in" : word))
            )
        )
        {
            if (
                group.OrderByDescending(column => column.Term.IsExplained).ToList()
                is [{ Term.IsExplained: true } inward, { Term.IsExplained: false } outward]
            )
            {
                outward.Term = inward.Term with { Meaning = inward.Term.Meaning | Meaning.Export };
                inward.Term = inward.Term with { Meaning = inward.Term.Meaning | Meaning.Import };
                warnings.Add(
                    WarningCode.ExportAssumed,
                    $"{inward.Quoted} was read as import and "
                        + $"{outward.Quoted} as export. Some markets mean the reverse: "
                        + "if so, call them import and export."
                );
            }
        }
    }

    // E1 and B1 are Australia's codes for import and export, but flats and buildings have such names too.
    public static void NameChannels(List<Column> columns, bool hasIdColumn, bool arePlainMeters, WarningLog warnings)
    {
        static string Code(Column column) =>
            column.Header.Split(' ', '(', '[', '_')[0] is [>= 'A' and <= 'Z', >= '1' and <= '9'] code ? code : "";
        var coded = columns.FindAll(column => Code(column) != "");
        if (
            !coded.Exists(column => Code(column) == "E1")
            || !coded.TrueForAll(column => Code(column)[0] is 'E' or 'B' or 'Q' or 'K')
            || coded.DistinctBy(Code).Count() < coded.Count
            || (!hasIdColumn && coded.TrueForAll(column => Code(column)[0] == 'E'))
            || columns
                .Except(coded)
                .Any(column => column.Kind == CellKind.Number && !column.Term.Has(Meaning.Other | Meaning.Audit))
        )
        {
            return;
        }

        if (arePlainMeters)
        {
            warnings.Add(
                WarningCode.LayoutAssumed,
                "Columns such as E1 were read as meters. If they are one meter's channels, add a meter_id column."
            );
            return;
        }

        coded.ForEach(column => column.Term = Term.OfLabel(Code(column)) with { Unit = column.Term.Unit });
        if (!hasIdColumn)
        {
            warnings.Add(
                WarningCode.LayoutAssumed,
                "Columns such as E1 and B1 were read as one meter's import and export. "
                    + "If they are meters, call the column of times timestamp."
            );
        }
    }

    // A circuit monitor's Mains A, B and C are the phases of the supply, which includes the circuits beside them.
    public static void NameMains(List<Column> columns)
    {
        var mains = columns
            .Where(column => column.Term.Unit is not null)
            .Select(column => (Column: column, Words: Words.Split(column.Header.Split('(')[0])))
            .Where(header => header.Words is [.., "mains", "a" or "b" or "c"])
            .ToList();
        if (mains.DistinctBy(header => string.Concat(header.Words[..^1])).Count() == 1)
        {
            columns
                .Except(mains.Select(header => header.Column))
                .Where(column => !column.Term.IsExplained)
                .ToList()
                .ForEach(column => column.Term = Term.None);
            mains.ForEach(header =>
                header.Column.Term = new Term(
                    Meaning.Import,
                    header.Column.Term.Unit,
                    header.Words[^1],
                    IsExplained: true
                )
            );
        }
    }

    // In Dutch, what is delivered is import beside what is delivered back, but export beside consumption alone.
    public static void PairUseWithDelivery(List<Column> columns, WarningLog warnings)
    {
        var amounts = columns.FindAll(column => !column.Term.Has(Meaning.Register));
        var delivered = amounts.FindAll(column =>
            Words.Split(column.Header).Exists(word => word is "geleverd" or "levering")
        );
        if (
            columns.Exists(column => column.Term.Has(Meaning.Export | Meaning.Generation))
            || !amounts
                .Except(delivered)
                .Any(column =>
                    column.Term.Has(Meaning.Use) && !column.Term.Has(Meaning.Comparison | Meaning.Total | Meaning.Net)
                )
        )
        {
            return;
        }

        foreach (var column in delivered)
        {
            column.Term = column.Term with { Meaning = (column.Term.Meaning & ~Meaning.Import) | Meaning.Export };
            warnings.Add(
                WarningCode.ExportAssumed,
                $"{column.Quoted} stands beside consumption and was read as export. "
                    + "If it is import, name it with --column."
            );
        }
    }

    /// <summary>The column of solar energy beside usage, if there is one, now marked as generation.</summary>
    public static List<Column> NameSolar(List<Column> columns, List<Column> named)
    {
        // A bare "solar" over noughts and ones tells which homes have panels.
        static bool IsSolar(Column column) =>
            Words.Split(column.Header) is ["solar" or "pv", .. var rest]
            && !column.Term.Has(Meaning.Direction & ~Meaning.Use)
            && (
                rest is []
                    ? column.Cells().Exists(cell => cell is not ("0" or "1"))
                    : Term.Of(string.Join(' ', rest)) is { IsExplained: true, IsValue: true }
            );
        var solar = columns.FindAll(IsSolar);
        var loads = named.Except(solar).ToList();

        // A signed grid column holds the export already, and solar consumption beside import is what the home kept.
        if (
            solar is not [var only]
            || loads.Count == 0
            || loads.Exists(column =>
                column.Term.Has(Meaning.Export | Meaning.Generation | Meaning.Net)
                || (column.Term.Has(Meaning.Import) && only.Term.Has(Meaning.Use))
            )
            || columns.Exists(column =>
                !column.Term.Has(Meaning.Direction) && Words.Split(column.Header).Contains("grid")
            )
        )
        {
            return [];
        }

        only.Term = only.Term with
        {
            Meaning = (only.Term.Meaning & ~Meaning.Use) | Meaning.Generation,
            IsExplained = true,
        };
        return solar;
    }
}
