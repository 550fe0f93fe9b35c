using System.Text;
using ExcelDataReader;
using LoadForecast.Formats.Tables;

namespace LoadForecast.Formats.Containers;

/// <summary>The rows of one sheet of an Excel workbook.</summary>
internal sealed class WorkbookRows : TypedRows
{
    private const string What = "workbook";

    private readonly SourceStream _source;
    private readonly IExcelDataReader _reader;

    static WorkbookRows() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    private WorkbookRows(SourceStream source, int sheet)
    {
        _source = source;
        _reader = source.Decode(What, () => ExcelReaderFactory.CreateReader(source.Rewound()));
        for (var skipped = 0; skipped < sheet; skipped++)
        {
            source.Decode(What, _reader.NextResult);
        }
    }

    /// <summary>The workbook's visible sheets that have cells.</summary>
    public static List<Table> Tables(SourceStream source, string container)
    {
        using var rows = new WorkbookRows(source, 0);
        return source.Decode(What, () =>
        {
            var tables = new List<Table>();
            for (var index = 0; index < rows._reader.ResultsCount; index++, rows._reader.NextResult())
            {
                Limits.Check(index + 1, Limits.Sheets, "sheets");
                var sheet = index;
                if (rows._reader.FieldCount > 0 && rows._reader.VisibleState is null or "visible")
                {
                    tables.Add(
                        new Table(container, null, () => new WorkbookRows(source, sheet), rows._reader.Name ?? "")
                    );
                }
            }

            return tables;
        });
    }

    public override bool MoveNext()
    {
        if (!_source.Decode(What, _reader.Read))
        {
            return false;
        }

        (Line, Count) = (Line + 1, _reader.FieldCount);
        Limits.Check(Count, Limits.Columns, "columns", Line);
        Limits.Check((long)Line * Count, Limits.SheetCells, "cells in a sheet");

        var characters = 0L;
        for (var column = 0; column < Count; column++)
        {
            characters += (_reader.GetValue(column) as string)?.Length ?? 0;
        }

        CheckRowLength(characters);
        return true;
    }

    public override void Dispose() => _reader.Dispose();

    protected override ReadOnlySpan<char> TextOf(int column) => ToText(_reader.GetValue(column));
}
