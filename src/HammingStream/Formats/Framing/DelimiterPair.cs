using HammingStream.Kernels.Framed;

namespace HammingStream.Formats.Framing;

/// <summary>The header and the trailer of one frame.</summary>
internal readonly record struct DelimiterPair(Delimiter Header, Delimiter Trailer)
{
    // Of 144 bits. Other bytes come this close about once in 10^19.
    private const int MostArchiveFlips = 20;

    public static DelimiterPair For(int size) =>
        new(new Delimiter(IsTrailer: false, size), new Delimiter(IsTrailer: true, size));

    /// <summary>
    /// In Archive data the trailer's size is one less than the header's, which gives the same planes. So even a frame
    /// whose body is corrupt shows that it is not lost for good.
    /// </summary>
    public static DelimiterPair ForArchive(int wireLength)
    {
        int length = (PlaneKernel.Quarters * FrameLayout.PlaneLengthOf(wireLength)) - FrameBody.Overhead;
        return new DelimiterPair(new Delimiter(IsTrailer: false, length), new Delimiter(IsTrailer: true, length - 1));
    }

    public static DelimiterPair Of(FrameBody body)
    {
        int size = Math.Max(0, body.Size);
        return body.Fields.IsArchive ? ForArchive(FrameLayout.WireLength(size)) : For(size);
    }

    /// <summary>
    /// Whether the ends of <paramref name="wire"/> are near those of an Archive frame, and nearer than to any other's.
    /// </summary>
    public static bool MarkArchive(ReadOnlySpan<byte> wire)
    {
        DelimiterPair archive = ForArchive(wire.Length);
        int flips = archive.FlipsIn(wire);
        return flips <= MostArchiveFlips
            && flips < For(archive.Header.Size).FlipsIn(wire)
            && flips < For(archive.Trailer.Size).FlipsIn(wire);
    }

    /// <summary>The size that both ends of <paramref name="wire"/> claim, if they agree and it fits.</summary>
    public static int? AgreedSize(ReadOnlySpan<byte> wire)
    {
        bool agree = Delimiter.TryRead(wire, Delimiter.Lenient, out Delimiter header)
            && Delimiter.TryRead(wire[^Delimiter.Length..], Delimiter.Lenient, out Delimiter trailer)
            && new DelimiterPair(header, trailer) == For(header.Size)
            && header.WireLength == wire.Length;
        return agree ? header.Size : null;
    }

    public int FlipsIn(ReadOnlySpan<byte> wire) => Header.FlipsIn(wire) + Trailer.FlipsIn(wire[^Delimiter.Length..]);
}
