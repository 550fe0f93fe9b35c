using System.Diagnostics.CodeAnalysis;

namespace LoadForecast.Formats;

/// <summary>What was read from a file, or why the file was refused. It is never read in part.</summary>
/// <typeparam name="T">What the file holds.</typeparam>
public sealed class FileResult<T>
    where T : class
{
    internal FileResult(T value, string format, IReadOnlyList<FileWarning> warnings)
    {
        Value = value;
        Format = format;
        Warnings = warnings;
    }

    internal FileResult(Refusal refusal) => Refusal = refusal;

    /// <summary>Whether there is a <see cref="Refusal"/> in place of a <see cref="Value"/>.</summary>
    [MemberNotNullWhen(true, nameof(Refusal))]
    [MemberNotNullWhen(false, nameof(Value), nameof(Format))]
    public bool IsRefused => Refusal is not null;

    /// <summary>Null if the file was refused.</summary>
    public T? Value { get; }

    /// <summary>Null if the file was read.</summary>
    public Refusal? Refusal { get; }

    /// <summary>What the file was read as, such as <c>csv-long</c> or <c>nem12</c>. Null if it was refused.</summary>
    public string? Format { get; }

    /// <summary>What was assumed, left out or doubted. Show these to whoever supplied the file.</summary>
    public IReadOnlyList<FileWarning> Warnings { get; } = [];
}
