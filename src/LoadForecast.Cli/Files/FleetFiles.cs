using LoadForecast.Core.Network.Tree;
using LoadForecast.Core.Series;
using LoadForecast.Formats;
using LoadForecast.Formats.Kinds;
using NodaTime;

namespace LoadForecast.Cli.Files;

/// <summary>Everything that a verb's files say of a fleet.</summary>
/// <param name="Readings">In ordinal order of id.</param>
/// <param name="Meters">
/// One for every meter that was read or described, in the option's zone unless it has its own.
/// </param>
internal sealed record FleetFiles(
    MeterReadings[] Readings,
    IReadOnlyDictionary<string, MeterInfo> Meters,
    WeatherReading[] Weather,
    DemandEvent[] Events
)
{
    public GroupTree Tree { get; init; } = GroupTree.Flat;

    public IReadOnlyList<InputRow> InputRows { get; init; } = [];

    public Weather WeatherOfGroups() => new(Weather, Tree);

    public EventCalendar Calendar() => new(Events, Tree);

    /// <summary>
    /// Reads the files, with warnings to standard error. For one meter and interval, the later file wins.
    /// </summary>
    /// <param name="take">Gets each meter's readings in place of <see cref="Readings"/>, which then stay empty.</param>
    public static FleetFiles Load(
        IReadOnlyList<string> paths,
        ReadOptions options,
        ContextPaths context,
        Action<MeterInfo, Reading[]>? take = null
    )
    {
        var meters = LoadMeters(context.Meters, options);
        DateTimeZone? ZoneOf(string id) =>
            meters.GetValueOrDefault(id) is { TimeZone: not null } meter ? meter.Zone() : null;

        List<MeterReadings> readings = [];
        List<string> undescribed = [];
        take ??= (meter, own) => readings.Add(new MeterReadings(meter.Id, own));
        ReadingFiles.ForEachMeter(paths, options, ZoneOf, meter =>
        {
            if (meters.TryAdd(meter.MeterId, new MeterInfo(meter.MeterId, TimeZone: options.MetersZone())))
            {
                undescribed.Add(meter.MeterId);
            }

            take(meters[meter.MeterId], meter.Readings);
        });
        if (context.Meters is not null && undescribed.Count > 0)
        {
            Console.Error.WriteLine(
                $"warning: {context.Meters.Path} does not describe {undescribed.Count} of the meters, "
                    + $"such as {undescribed[0]}."
            );
        }

        var weather = context.Weather is null ? [] : LoadWeather(context.Weather, options);
        var events = context.Events is null
            ? null
            : Load(context.Events, options, (stream, own) => EventsFile.Read(stream, own, ZoneOf));
        return new FleetFiles([.. readings], meters, weather, [.. events?.Events ?? []])
        {
            Tree = LoadTree(context.Network, options, meters.Values),
            InputRows = context.Inputs is null
                ? []
                : Load(context.Inputs, options, (stream, own) => InputsFile.Read(stream, own, ZoneOf)).Rows,
        };
    }

    /// <summary>The meters that a file describes, by id; none without a file.</summary>
    public static Dictionary<string, MeterInfo> LoadMeters(ContextPath? path, ReadOptions options) =>
        path is null
            ? []
            : Load(path, options, (stream, own) => MetersFile.Read(stream, own)).Meters.ToDictionary(meter => meter.Id);

    public static WeatherReading[] LoadWeather(ContextPath path, ReadOptions options) =>
        [.. Load(path, options, WeatherFile.Read).Readings];

    private static GroupTree LoadTree(ContextPath? path, ReadOptions options, IEnumerable<MeterInfo> meters)
    {
        if (path is null)
        {
            return GroupTree.Flat;
        }

        var withMeters = meters.Select(meter => meter.Group).ToHashSet();
        var file = Load(path, options, NetworkFile.Read).SpelledAs(withMeters);
        var tree = file.Tree();
        return file.Check(tree, withMeters.Contains) is { } refusal
            ? throw new CommandException($"{path.Path}: {refusal.Message}")
            : tree;
    }

    private static T Load<T>(ContextPath path, ReadOptions options, Func<Stream, ReadOptions, ReadResult<T>> read)
        where T : ContextFile
    {
        // The other options describe the readings, not the files beside them.
        var own = new ReadOptions(options.TimeZone, DateOrder: options.DateOrder) { Mapping = path.Mapping };
        var file = InputFile.Read(path.Path, stream => read(stream, own));
        InputFile.Warn(path.Path, file.Warnings);
        return file;
    }
}
