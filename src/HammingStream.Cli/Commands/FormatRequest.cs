using HammingStream.Cli.Files;

namespace HammingStream.Cli.Commands;

/// <summary>What the command line says about the format to write.</summary>
/// <param name="Options">The format and its settings, or null if it says nothing.</param>
/// <param name="NamesParity">Whether the parity in them was asked for, and is not just the default.</param>
internal sealed record FormatRequest(HammingOptions? Options, bool NamesParity)
{
    /// <summary>Whether an archive of any parity would do.</summary>
    public bool AllowsAnyArchive => !NamesParity && Options is (null or { Format: HammingFormat.Archive });

    /// <summary>What is stored gets parity. Anything else may have a reader waiting, so it must flush.</summary>
    public HammingOptions For(Output output) =>
        Options ?? (output.IsStored ? HammingOptions.Archive : HammingOptions.Framed);

    /// <summary>Whether data of one length could have been encoded to the other, as was asked.</summary>
    public bool Allows(long dataLength, long encodedLength)
    {
        if (Options is null)
        {
            return true;
        }

        IEnumerable<HammingOptions> allowed =
            AllowsAnyArchive ? Enumerable.Range(1, 100).Select(Options.WithParityPercent) : [Options];
        return allowed.Any(options => HammingEncoder.GetEncodedLength(dataLength, options) == encodedLength);
    }
}
