using HammingStream.Cli.Files;
using HammingStream.Cli.Reporting;

namespace HammingStream.Cli.Commands;

/// <summary>
/// Decodes an input for decode and verify. Any bytes at all decode as bare codewords, so this also looks for signs of a
/// wrong format.
/// </summary>
internal static class Decoding
{
    // Under this many bytes, the share of corrected codewords says too little.
    private const int FewestJudgedBytes = 8;

    /// <returns>The number of bytes decoded.</returns>
    public static long Run(Input input, HammingOptions options, HammingDecodingStream decoder, Stream destination)
    {
        if (HasFrames(options))
        {
            return Transfer.Copy(decoder, destination);
        }

        if (input.RegularFile is { } file && IsFramed(file))
        {
            throw Refusal(input, options, new HammingDamage { Kind = HammingDamageKind.FramedData });
        }

        try
        {
            return Transfer.Copy(decoder, destination);
        }
        catch (InvalidDataException exception) when (HammingDamage.FromException(exception) is [var damage, ..])
        {
            throw Refusal(input, options, damage);
        }
    }

    /// <summary>
    /// Says why the result may be wrong if bare codewords needed too many corrections, and is null otherwise.
    /// </summary>
    /// <param name="options">How the input was read.</param>
    /// <param name="decoder">The decoder, at the end of its input.</param>
    /// <param name="length">The number of bytes that it gave.</param>
    public static string? Doubt(HammingOptions options, HammingDecodingStream decoder, long length)
    {
        // Other data needs a "correction" in 7 codewords of 8, and another code's in about half or more.
        long codewords = 2 * length;
        if (HasFrames(options) || length < FewestJudgedBytes || decoder.CorrectedBits <= codewords / 3)
        {
            return null;
        }

        long percent = 100 * decoder.CorrectedBits / codewords;
        string suspects = options.Format == HammingFormat.Packed
            ? "--format and --code"
            : "--format, --code and --layout";
        return $"{percent}% of the codewords needed correcting, so the result may be wrong. Check {suspects}.";
    }

    /// <exception cref="InvalidDataException">There is a <see cref="Doubt"/>.</exception>
    public static void RefuseIfDoubtful(HammingOptions options, HammingDecodingStream decoder, long length)
    {
        if (Doubt(options, decoder, length) is { } doubt)
        {
            throw new InvalidDataException($"{doubt} If they are right, 'hamming decode --salvage' keeps the result.");
        }
    }

    private static bool HasFrames(HammingOptions options) =>
        options.Format is HammingFormat.Framed or HammingFormat.Archive;

    private static FileException Refusal(Input input, HammingOptions options, HammingDamage damage) =>
        new(input.Name, Diagnosis.Describe(damage, options.Format), ExitStatus.BadData);

    private static bool IsFramed(FileStream file)
    {
        long start = file.Position;
        try
        {
            using var probe = new HammingDecodingStream(file, HammingOptions.Framed, leaveOpen: true);
            probe.ReadByte();
            return true;
        }
        catch (InvalidDataException)
        {
            return false;
        }
        finally
        {
            file.Position = start;
        }
    }
}
