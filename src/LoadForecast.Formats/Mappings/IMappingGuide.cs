using LoadForecast.Formats.Tables;
using LoadForecast.Formats.Text;

namespace LoadForecast.Formats.Mappings;

/// <summary>
/// Answers what the reader asks of a mapping as it meets new rows. A stated mapping looks the answer up. A guess works
/// it out and adds it to the mapping that it proposes, so that a table is read in one pass.
/// </summary>
internal interface IMappingGuide
{
    /// <summary>Nobody has checked a guess, so its reader takes less on trust.</summary>
    bool IsGuess { get; }

    /// <summary>The columns whose codes choose among the present layout's values.</summary>
    IEnumerable<string> LabelColumns { get; }

    /// <summary>The entries for rows with this one's labels. Rows that are alike get the same array.</summary>
    ValueMapping[] ValuesOf(RowReader row, MappedHeader header);

    CodeMeaning MeaningOf(CodeMapping codes, string code, MappedColumn column);

    /// <summary>What a row without a time changes; null if nothing.</summary>
    Heading? HeadingOf(RowReader row, string[] cells, MappedColumn fault);

    /// <summary>Sees each row that has a time, before its values are read.</summary>
    void Watch(RowReader row, in Moment start);
}
