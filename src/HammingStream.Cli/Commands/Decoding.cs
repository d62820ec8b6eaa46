using HammingStream.Cli.Files;

namespace HammingStream.Cli.Commands;

/// <summary>Decodes an input for decode and verify. Any bytes at all decode as packed data, so this also looks for signs of a wrong format.</summary>
internal static class Decoding
{
    // Under this many bytes, the share of corrected codewords says too little.
    private const int FewestJudgedBytes = 8;

    /// <returns>The number of bytes decoded.</returns>
    public static long Run(Input input, HammingOptions options, HammingDecodingStream decoder, Stream destination)
    {
        if (options.Format == HammingFormat.Framed)
        {
            return Transfer.Copy(decoder, destination);
        }

        if (input.RegularFile is { } file && IsFramed(file))
        {
            throw new FileException(input.Name, "This is framed data. Leave out --format packed.", ExitStatus.BadData);
        }

        long length;
        try
        {
            length = Transfer.Copy(decoder, destination);
        }
        catch (InvalidDataException exception)
        {
            throw new FileException(input.Name, $"{exception.Message} Check the format, or decode with -c to get the bytes before the cut.", ExitStatus.BadData);
        }

        // Other data needs a "correction" in 7 codewords of 8, and another code's in about half or more.
        return length >= FewestJudgedBytes && decoder.CorrectedBits > 2 * length / 3
            ? throw new FileException(input.Name, $"{decoder.CorrectedBits * 50 / length}% of the codewords are invalid, so the result would be wrong. Check --format and --code.", ExitStatus.BadData)
            : length;
    }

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
