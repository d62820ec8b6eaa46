namespace HammingStream;

/// <summary>A range of the original data that could not be recovered. Two are equal if their ranges are.</summary>
/// <param name="DecodedByteOffset">Where the range starts in the original data, counting earlier lost ranges.</param>
/// <param name="Length">
/// The number of bytes lost, or null when it cannot be known, as with a missing end. It is 0 for a repeated or late
/// frame, which is dropped.
/// </param>
public readonly record struct HammingDamage(long DecodedByteOffset, long? Length)
{
    // On .NET Framework an exception's data must be serializable, so each range is stored as four numbers.
    private const string DataKey = "HammingStream.Damage";
    private const long UnknownLength = -1;

    /// <summary>Why the range was lost.</summary>
    public HammingDamageKind Kind { get; init; }

    /// <summary>Where in the encoded input the damage was met, counted from where the inner stream stood at first.</summary>
    public long EncodedByteOffset { get; init; }

    /// <summary>Says why this library refused its input, without the need to read a message.</summary>
    /// <param name="exception">An <see cref="InvalidDataException"/> from this library, or one that wraps it.</param>
    /// <returns>One range, or from a merge each range that is lost. It is empty for any other exception.</returns>
    public static IReadOnlyList<HammingDamage> FromException(Exception exception)
    {
        ArgumentNullException.ThrowIfNull(exception);
        for (Exception? cause = exception; cause is not null; cause = cause.InnerException)
        {
            if (cause.Data[DataKey] is long[][] ranges)
            {
                return Array.ConvertAll(ranges, FromNumbers);
            }
        }

        return [];
    }

    /// <summary>Compares <see cref="DecodedByteOffset"/> and <see cref="Length"/> only.</summary>
    public bool Equals(HammingDamage other) => DecodedByteOffset == other.DecodedByteOffset && Length == other.Length;

    /// <inheritdoc/>
    public override int GetHashCode() => (DecodedByteOffset, Length).GetHashCode();

    /// <summary>Makes the exception that <see cref="FromException"/> reads.</summary>
    internal static InvalidDataException ToException(string message, params HammingDamage[] ranges)
    {
        var exception = new InvalidDataException(message);
        exception.Data[DataKey] = Array.ConvertAll(ranges, ToNumbers);
        return exception;
    }

    private static long[] ToNumbers(HammingDamage damage) =>
        [damage.DecodedByteOffset, damage.Length ?? UnknownLength, (long)damage.Kind, damage.EncodedByteOffset];

    private static HammingDamage FromNumbers(long[] numbers) => new(numbers[0], numbers[1] == UnknownLength ? null : numbers[1])
    {
        Kind = (HammingDamageKind)numbers[2],
        EncodedByteOffset = numbers[3],
    };
}
