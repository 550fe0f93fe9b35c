namespace LoadForecast.Storage.Uploads;

/// <summary>
/// Takes an erased meter's readings out of the record of an upload, whose warnings quote values and times.
/// </summary>
internal static class UploadErasure
{
    private const string Erased = "This was about a meter that has since been erased.";

    /// <summary>Some messages quote only the beginning of a long id.</summary>
    private const int ShortestQuote = 59;

    /// <returns>The same record if there is nothing to change.</returns>
    public static UploadRecord Of(UploadRecord upload, string meterId)
    {
        var scrubbed = Scrubbed(upload, meterId);
        var mayBeReadYet = upload.State is UploadState.Pending or UploadState.Failed;
        return mayBeReadYet && upload.ErasedMeters?.Contains(meterId) != true
            ? scrubbed with
            {
                ErasedMeters = [.. upload.ErasedMeters ?? [], meterId],
            }
            : scrubbed;
    }

    /// <summary>An outcome without the meters that were erased while it was being worked out.</summary>
    public static UploadRecord Completed(UploadRecord outcome, UploadRecord stored)
    {
        var erased = (outcome.ErasedMeters ?? []).Union(stored.ErasedMeters ?? []).ToArray();
        if (erased.Length == 0)
        {
            return outcome;
        }

        var hasEnded = outcome.State is UploadState.Ingested or UploadState.Rejected;
        return erased.Aggregate(outcome, Scrubbed) with { ErasedMeters = hasEnded ? null : erased };
    }

    private static UploadRecord Scrubbed(UploadRecord upload, string meterId)
    {
        var isAllItsOwn = HoldsOnly(upload, meterId);
        bool Quotes(UploadNote? note) =>
            note is not null && note.Message != Erased && (isAllItsOwn || Names(note.Message, meterId));
        UploadNote Scrub(UploadNote note) => Quotes(note) ? new UploadNote(note.Code, Erased, note.Line) : note;

        if (Array.Exists(upload.Warnings, Quotes))
        {
            upload = upload with { Warnings = Array.ConvertAll(upload.Warnings, Scrub) };
        }

        if (upload is { State: UploadState.Rejected, Reason: { } reason } && Quotes(reason))
        {
            upload = upload with { Reason = Scrub(reason) };
        }

        if (isAllItsOwn && upload.Summary is { ImportKwh: not null } summary)
        {
            upload = upload with { Summary = new UploadSummary(summary.Format, summary.Rows, summary.Meters) };
        }

        return upload;
    }

    /// <summary>A file that was refused has no summary, and is known only by how it was sent.</summary>
    private static bool HoldsOnly(UploadRecord upload, string meterId)
    {
        if (upload.Summary is { } summary)
        {
            return summary.SomeMeterIds is [var only] && only == meterId;
        }

        return upload.Options.ContainsValue(meterId) || Path.GetFileNameWithoutExtension(upload.Name) == meterId;
    }

    /// <summary>Whether the id stands in a message by itself, and not as a part of a longer one.</summary>
    private static bool Names(string message, string meterId)
    {
        if (meterId.Length > ShortestQuote)
        {
            return message.Contains(meterId[..ShortestQuote], StringComparison.Ordinal);
        }

        bool IsOutsideWords(int at) => at < 0 || at >= message.Length || !IsPartOfWord(message[at]);

        return Enumerable
            .Range(0, message.Length)
            .Where(at => message.AsSpan(at).StartsWith(meterId, StringComparison.Ordinal))
            .Any(at => IsOutsideWords(at - 1) && IsOutsideWords(at + meterId.Length));
    }

    private static bool IsPartOfWord(char letter) => char.IsLetterOrDigit(letter) || letter is '-' or '_';
}
