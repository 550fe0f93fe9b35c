using LoadForecast.Formats.Kinds;
using LoadForecast.Storage.Meters;
using LoadForecast.Storage.Programs;
using LoadForecast.Storage.Uploads;
using LoadForecast.Storage.Work;

namespace LoadForecast.Functions.Uploads;

/// <summary>Stores a file of enrolments, but for the meters and programmes that have been deleted since it was sent.</summary>
internal sealed class EnrolmentsImport(
    MeterDirectory directory,
    ProgramStore programs,
    EnrolmentStore enrolments,
    WorkLedger ledger
)
{
    /// <summary>The name under which a programme's deletion is noted. No meter's id holds a line break.</summary>
    public static string DeletionName(string program) => $"program\n{program}";

    public async Task<UploadRecord> ImportAsync(UploadedFile source, EnrolmentsFile file, CancellationToken cancel)
    {
        var warnings = file.Warnings.ToList();
        foreach (var rows in file.Rows.GroupBy(row => row.Program))
        {
            await StoreAsync(rows, source.Upload.Stamp(), cancel);
            if (await programs.FindAsync(rows.Key, cancel) is null)
            {
                warnings.Add(
                    new(
                        "unknown-program",
                        $"There is no programme '{rows.Key}'. Its enrolments hold once it is created."
                    )
                );
            }
        }

        var ids = file.Rows.Select(row => row.MeterId).Distinct().ToList();
        var known = (await directory.FindAsync(ids, cancel)).Select(entry => entry.Id);
        if (ids.Except(known).ToList() is [var first, ..] unknown)
        {
            warnings.Add(
                new(
                    "unknown-meter",
                    $"{unknown.Count} of the file's meters are not known, the first being '{first}'. They can be called once they are."
                )
            );
        }

        await ledger.EnqueueAsync(WorkKey.FollowEnrolments, cancel);
        return source.Ingested(new UploadSummary(file.Format, file.Rows.Count, ids.Count), warnings);
    }

    private async Task StoreAsync(IGrouping<string, EnrolmentRow> rows, long stamp, CancellationToken cancel)
    {
        var stated = rows.GroupBy(row => row.MeterId, row => new EnrolledSpan(row.Start, row.End, stamp))
            .Select(spans => new Enrolment(spans.Key, [.. spans]))
            .ToList();
        await enrolments.MergeAsync(rows.Key, stated, cancel);

        // Looked at afterwards, so that a deletion that runs meanwhile is either seen here or sees these rows.
        var isDeleted = await directory.ErasedSinceAsync(stamp, cancel);
        var deleted = stated
            .Select(enrolment => enrolment.MeterId)
            .Where(id => isDeleted(id) || isDeleted(DeletionName(rows.Key)));
        await enrolments.WithdrawAsync(rows.Key, deleted, stamp, cancel);
    }
}
