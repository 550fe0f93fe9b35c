using System.Buffers.Text;
using System.Text;
using System.Text.Json;
using LoadForecast.Storage.Tables;

namespace LoadForecast.Storage.Work;

/// <summary>A queue message: a <see cref="WorkKey"/> as JSON, sent in Base64 and read with or without it.</summary>
internal static class WorkMessage
{
    /// <summary>Azure's 64 KiB, less the third that Base64 adds.</summary>
    public const int MostBytes = 48 * 1024;

    public static string Encode(WorkKey key)
    {
        var json = Document.Json(key);
        return json.Length <= MostBytes
            ? Convert.ToBase64String(json)
            : throw new StorageLimitException($"A message of {json.Length} bytes is over the limit of {MostBytes}.");
    }

    /// <returns>Null if the text is no message of ours.</returns>
    public static WorkKey? Decode(string text)
    {
        var json = Base64.IsValid(text) ? Convert.FromBase64String(text) : Encoding.UTF8.GetBytes(text.Trim());
        try
        {
            return
                json is [(byte)'{', ..]
                && Document.Decode<WorkKey>(json) is { Subject: not null } key
                && Enum.IsDefined(key.Kind)
                && key.HasValidSubject()
                ? key
                : null;
        }
        catch (JsonException)
        {
            return null;
        }
    }
}
