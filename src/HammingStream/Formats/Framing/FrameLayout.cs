using HammingStream.Kernels.Framed;

namespace HammingStream.Formats.Framing;

/// <summary>
/// A frame on the wire: a header, seven bit planes of equal length, and a trailer. See docs/internals/framed-format.md.
/// </summary>
internal static class FrameLayout
{
    public const int MaxDataLength = 1 << 20;
    public const int MaxSize = MaxDataLength + FrameFields.LongLength - FrameFields.ShortLength;
    public const int MinWireLength = Delimiters + (PlaneKernel.Planes * ((FrameBody.Overhead + 3) / 4));
    public const int MaxWireLength = Delimiters + (PlaneKernel.Planes * ((MaxSize + FrameBody.Overhead + 3) / 4));

    /// <summary>The longest frame, with as many bytes inserted as it can stand.</summary>
    public const int MaxExtentLength = MaxWireLength + Delimiter.Length + ((MaxWireLength - Delimiters) / PlaneKernel.Planes);

    public const double LeastWirePerDataByte = 1.75;

    private const int Delimiters = 2 * Delimiter.Length;

    /// <summary>The plane length of a frame whose delimiters carry this size.</summary>
    public static int PlaneLength(int size) => (size + FrameBody.Overhead + 3) / 4;

    public static int WireLength(int size) => Delimiters + (PlaneKernel.Planes * PlaneLength(size));

    /// <summary>The length of one or more Framed frames in a row, which each hold the same amount of data.</summary>
    /// <param name="count">The number of frames.</param>
    /// <param name="dataLength">The data in each.</param>
    /// <param name="laterVersion">The version of all but a stream's first frame.</param>
    /// <param name="startsStream">Whether that frame is among them.</param>
    public static long RunLength(long count, int dataLength, int laterVersion, bool startsStream)
    {
        int later = WireLength(dataLength + FrameFields.ExtraLength(laterVersion));
        return (startsStream ? WireLength(dataLength) : later) + ((count - 1) * later);
    }

    public static int PlaneLengthOf(int wireLength) => (wireLength - Delimiters) / PlaneKernel.Planes;

    /// <summary>The most that a frame can lose from one end: a delimiter and a plane.</summary>
    public static int MaxSlip(int wireLength) => Delimiter.Length + PlaneLengthOf(wireLength);

    public static bool IsWireLength(long length) =>
        length is >= MinWireLength and <= MaxWireLength && (length - Delimiters) % PlaneKernel.Planes == 0;

    public static ReadOnlySpan<byte> Planes(ReadOnlySpan<byte> wire) => wire[Delimiter.Length..^Delimiter.Length];

    /// <summary>Fills <paramref name="wire"/>, which must be exactly as long as the frame.</summary>
    public static void Write(FrameBody body, Span<byte> wire)
    {
        DelimiterPair delimiters = DelimiterPair.Of(body);
        delimiters.Header.Write(wire);
        PlaneKernel.Encode(body.Bytes, wire[Delimiter.Length..^Delimiter.Length]);
        delimiters.Trailer.Write(wire[^Delimiter.Length..]);
    }
}
