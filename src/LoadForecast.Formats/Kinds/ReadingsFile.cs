using System.Text;
using LoadForecast.Core.Series;
using LoadForecast.Formats.Containers;
using LoadForecast.Formats.Guessing;
using LoadForecast.Formats.Mappings;
using LoadForecast.Formats.Series;
using LoadForecast.Formats.Standards;
using LoadForecast.Formats.Values;

namespace LoadForecast.Formats.Kinds;

/// <summary>
/// A meter file that has been read and checked whole. A large one rests in a temporary file until it is disposed.
/// </summary>
internal sealed class ReadingsFile : IDisposable
{
    private readonly ReadContext _context;
    private readonly ValueSpool _spool;
    private readonly ValueSink _sink;
    private readonly MeterAssembler _assembler;
    private readonly Dictionary<string, (int Number, AssembledMeter? Content)> _byId = new(StringComparer.Ordinal);
    private readonly Lock _scratchLock = new();
    private readonly List<(Mapping Guess, Part Part)> _guesses = [];
    private FileValue[] _scratch = [];

    /// <summary>What to say of a table whose words were garbled by its encoding.</summary>
    private string? _garbled;

    private ReadingsFile(ReadOptions options, ReadContext context)
    {
        _context = context;
        _spool = new ValueSpool(context.ValuesInMemory, options.CreateTemporary);
        _sink = new ValueSink(options with { Clock = options.Mapping?.Time?.Clock ?? options.Clock }, _spool);
        _assembler = new MeterAssembler(_sink, context.ZoneOf, context.HasInterval);
    }

    /// <summary>Such as <c>csv-long</c>, <c>xlsx-wide</c>, <c>nem12</c>, <c>eiep13a</c> or <c>espi</c>.</summary>
    public string Format { get; private set; } = "";

    public ReadOptions Options => _sink.Options;

    /// <summary>The layout of its tables as it was guessed, if the context asked for it.</summary>
    public Mapping? Guess { get; private set; }

    public IReadOnlyList<FileWarning> Warnings { get; private set; } = [];

    /// <summary>In ordinal order of id. Empty only if all readings lay in the future.</summary>
    public IReadOnlyList<MeterSummary> Meters { get; private set; } = [];

    /// <summary>
    /// Reads a file of any format, known by its content. The stream is left open and is not needed afterwards.
    /// </summary>
    /// <param name="name">The file's name, which only ever serves as the id of a meter that has none.</param>
    public static ReadResult<ReadingsFile> Read(
        Stream stream,
        string name,
        ReadOptions options,
        ReadContext? context = null
    ) =>
        ReadResult.Of(() =>
        {
            var file = new ReadingsFile(options, context ?? new ReadContext());
            try
            {
                file.ReadParts(stream, name);
                file.Summarise();
                return file;
            }
            catch
            {
                file.Dispose();
                throw;
            }
        });

    /// <summary>The readings of one of <see cref="Meters"/>, in order of start, each start once.</summary>
    public Reading[] ReadingsOf(string meterId) => ContentOf(meterId).Readings;

    /// <summary>All that the file holds for one of <see cref="Meters"/>. Safe to call from several threads.</summary>
    public AssembledMeter ContentOf(string meterId)
    {
        var (number, content) = _byId[meterId];
        if (content is not null)
        {
            return content;
        }

        lock (_scratchLock)
        {
            return _assembler.Assemble(_sink.Meters[number].Id, _spool.Read(number, ref _scratch), new WarningLog());
        }
    }

    public void Dispose() => _spool.Dispose();

    private void ReadParts(Stream stream, string name)
    {
        var mapping = _sink.Options.Mapping;

        var formats = new List<string>();
        var parts = 0;
        foreach (var part in StatedParts.Of(stream, name, Options, FileKind.Readings))
        {
            parts++;
            _sink.BeginPart(part.Name);
            var before = _spool.Added;
            try
            {
                formats.Add(ReadPart(part));
                WarnOfPart(part);
            }
            catch (RefusalException refused)
            {
                // One that is of another kind, such as a read-me, does not spoil its archive or workbook.
                var mustFit = part.Entry is null || (mapping is not null && part.Table is not null);
                if (_spool.Added > before || !refused.Refusal.MeansOtherContent || mustFit)
                {
                    throw new RefusalException(part.Place(refused.Refusal));
                }

                _sink.Omit(refused.Refusal);
                _sink.Warnings.Add(
                    WarningCode.IgnoredFile,
                    $"'{Refusal.Excerpt(part.Entry)}' was left out. {refused.Message}"
                );
            }
        }

        WarnOfMarkedMissing();
        Format = string.Join('+', formats.Distinct());
        Guess = _guesses.Count > 0 ? StatedParts.Join(_guesses, areAllParts: _guesses.Count == parts) : null;
        _spool.Seal();
    }

    /// <returns>The name of its format.</returns>
    private string ReadPart(Part part)
    {
        if (_sink.Options.Mapping?.For(part.Entry, part.Table?.Title) is { } mapping)
        {
            MappedReadings.Read(part.RequireTable(), mapping, new StatedGuide(mapping, _sink.Warnings), _sink);
            return $"{part.Table!.Container}-mapped";
        }

        if (part.Xml is { } xml)
        {
            return MarketDocument.IsOne(xml()) ? MarketSeriesReader.Read(xml, _sink) : EspiReader.Read(xml, _sink);
        }

        if (part.Edifact is { } edifact)
        {
            MsconsReader.Read(edifact, _sink);
            return "mscons";
        }

        var table = part.RequireTable();
        if (Nem12Reader.TryRead(table, _sink))
        {
            return "nem12";
        }

        if (Eiep13Reader.TryRead(table, _sink))
        {
            return "eiep13a";
        }

        var guess = new ReadingsGuess(table, _sink);
        MappedReadings.Read(guess.Table, guess.Outline, guess, _sink);
        guess.Finish();
        if (_context.DescribesGuess)
        {
            _guesses.Add((guess.Complete(), part));
        }

        return $"{table.Container}-{guess.Shape}";
    }

    private void WarnOfPart(Part part)
    {
        foreach (var remark in part.Table?.Remarks ?? [])
        {
            _sink.Warnings.Add(remark.Code, remark.Message);
        }

        if (part.Decoding is { IsGarbled: true } decoding)
        {
            _garbled = decoding.Doubt()!;
            _sink.Warnings.Add(WarningCode.EncodingAssumed, _garbled);
        }
        else if (
            part.Decoding is { HasGuessed: true }
            && _sink.Meters.Exists(meter => meter.Source == IdSource.File && !Ascii.IsValid(meter.Id))
        )
        {
            _sink.Warnings.AddEncodingAssumed();
        }
    }

    private void WarnOfMarkedMissing()
    {
        if (_sink.MarkedMissing > 0)
        {
            var message = $"{_sink.MarkedMissing} values have a status that marks them as missing, and were left out.";
            _sink.Warnings.Add(WarningCode.MarkedMissing, message);
            _sink.Omit(new Refusal(RefusalCode.Empty, $"The file holds no readings: {message}"));
        }
    }

    /// <summary>
    /// The numbers of the meters that have values. Short series come last, to take the others' interval.
    /// </summary>
    private IEnumerable<int> MetersToAssemble()
    {
        const int shortCount = 8;
        var numbers = Enumerable
            .Range(0, _sink.Meters.Count)
            .Where(number => _spool.CountOf(number) > 0 && !_sink.GasMeters.Contains(number));
        return numbers.OrderByDescending(number => Math.Min(_spool.CountOf(number), shortCount));
    }

    /// <returns>Null if none of the meter's values can be used.</returns>
    private MeterSummary? Assemble(int number)
    {
        var (id, source) = _sink.Meters[number];
        var values = _spool.Read(number, ref _scratch);
        var suspectKw = _sink.Channels[values[0].Channel].SuspectKw;
        var content = _assembler.Assemble(id, values, _sink.Warnings);
        if (content.IsEmpty)
        {
            return null;
        }

        _byId[id] = (number, _spool.HasSpilled ? null : content);
        if (_spool.HasSpilled)
        {
            _context.OnLargeFileMeter?.Invoke(id, content);
        }

        if (content.Readings.Length == 0)
        {
            return MeterSummary.WithoutReadings(id, source, content.RawValues[0].Time);
        }

        Plausibility.Check(content.Readings, suspectKw, SeriesWarnings.OfMeter(id, _sink.Warnings));
        return MeterSummary.Of(id, source, content.Readings);
    }

    private void Summarise()
    {
        var meters = MetersToAssemble().Select(Assemble).OfType<MeterSummary>().ToList();
        _spool.Release();
        if (meters.Count == 0 && !_assembler.HasLeftOutFuture)
        {
            throw new RefusalException(_sink.Omission ?? new Refusal(RefusalCode.Empty, "The file holds no readings."));
        }

        if (_garbled is not null && _sink.Warnings.Has(WarningCode.Implausible))
        {
            throw new RefusalException(
                RefusalCode.UnknownFormat,
                $"The values are too large for kWh, and no unit could be read: give it with --unit. {_garbled}"
            );
        }

        if (meters is [{ IdSource: IdSource.Damaged or IdSource.Generic } only] && _sink.Options.MeterId is { } given)
        {
            _byId[given] = _byId[only.Id];
            meters[0] = only with { Id = given, IdSource = IdSource.Option };
        }

        meters.Sort((left, right) => string.CompareOrdinal(left.Id, right.Id));
        meters.ForEach(WarnOf);
        Identifier.WarnOfLookalikes(meters.Select(meter => meter.Id), _sink.Warnings);
        Meters = meters;
        Warnings = _sink.Warnings.ToList();
    }

    private void WarnOf(MeterSummary meter)
    {
        const string advice = "Give the meter's id with --meter-id (meterId).";
        var log = _sink.Warnings;
        switch (meter.IdSource)
        {
            case IdSource.FileName:
                log.Add(
                    WarningCode.IdFromName,
                    $"The file names no meter, so its own name is the id: {meter.Id}. {advice}"
                );
                break;
            case IdSource.Damaged:
                log.Add(
                    WarningCode.DamagedId,
                    $"A spreadsheet has damaged the id {meter.Id} by rounding it, so several meters may share "
                        + "it. Export the file again."
                );
                break;
            case IdSource.Generic:
                log.Add(WarningCode.GenericId, $"Other homes' files may use the id {meter.Id} too. {advice}");
                break;
            case IdSource.File when _sink.Options.MeterId is { } given && !_byId.ContainsKey(given):
                log.Add(WarningCode.OptionIgnored, "The file names its meters, so --meter-id (meterId) was not used.");
                break;
        }

        if (meter.Readings == 0 && ReadingsOf(meter.Id).Length > 0)
        {
            log.Add(WarningCode.EmptyMeter, $"Meter {meter.Id} has export but no import, so its import is taken as 0.");
        }
    }
}
