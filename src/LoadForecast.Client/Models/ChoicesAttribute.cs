namespace LoadForecast.Client;

/// <summary>
/// The values that a text, or each text of a list, has in this release. It stays a text, so that a client goes on
/// working when a later release adds one.
/// </summary>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class ChoicesAttribute(params string[] values) : Attribute
{
    public IReadOnlyList<string> Values => values;
}
