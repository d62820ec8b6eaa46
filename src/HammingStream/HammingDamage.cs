namespace HammingStream;

/// <summary>A range of the original data that could not be recovered. Two are equal if their ranges are.</summary>
/// <param name="DecodedByteOffset">Where the range starts in the original data, counting earlier lost ranges.</param>
/// <param name="Length">
/// The number of bytes lost, or null when it cannot be known, as with a missing end. It is 0 for a repeated or late
/// frame, which is dropped.
/// </param>
public readonly record struct HammingDamage(long DecodedByteOffset, long? Length)
{
    // On .NET Framework an exception's data must be serializable, so each range is stored as five numbers.
    private const string DataKey = "HammingStream.Damage";
    private const long Unknown = -1;

    /// <summary>Why the range was lost.</summary>
    public HammingDamageKind Kind { get; init; }

    /// <summary>Where in the encoded input the damage was met, counted from where the inner stream stood at first.</summary>
    public long EncodedByteOffset { get; init; }

    /// <summary>
    /// The format that the input appears to be in, if it was refused and there is evidence for another.
    /// </summary>
    public HammingFormat? SuggestedFormat { get; init; }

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
    [
        damage.DecodedByteOffset,
        damage.Length ?? Unknown,
        (long)damage.Kind,
        damage.EncodedByteOffset,
        (long?)damage.SuggestedFormat ?? Unknown,
    ];

    private static HammingDamage FromNumbers(long[] numbers) => new()
    {
        DecodedByteOffset = numbers[0],
        Length = numbers[1] == Unknown ? null : numbers[1],
        Kind = (HammingDamageKind)numbers[2],
        EncodedByteOffset = numbers[3],
        SuggestedFormat = numbers[4] == Unknown ? null : (HammingFormat)numbers[4],
    };
}
