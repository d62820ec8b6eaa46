using System.Buffers.Binary;
using System.IO.Hashing;
using HammingStream.Kernels.Framed;

namespace HammingStream.Formats.Framing;

/// <summary>
/// What every frame of a group says about that group. It has a checksum of its own, so it can be read from frames that
/// are too noisy to verify.
/// </summary>
/// <param name="Fields">The group's flags, offset and previous tag, laid out as in a version 1 frame.</param>
/// <param name="Shape">How it is cut into rows.</param>
/// <param name="Tag">
/// 48 bits that depend on its data and on all before it, which keep its frames apart from any other group's.
/// </param>
internal readonly record struct GroupLabel(FrameFields Fields, GroupShape Shape, ulong Tag)
{
    public const int Length = 24;

    private const ulong TagMask = (1UL << 48) - 1;

    // fields (8) | row (1) | data rows (1) | parity rows (1) | data length (3) | tag (6) | CRC-32 (4)
    private const int RowAt = 8;
    private const int DataRowsAt = 9;
    private const int ParityRowsAt = 10;
    private const int LengthAt = 11;
    private const int TagAt = 14;
    private const int CrcAt = 20;

    /// <summary>Whether it was read with a length that had wrapped. A repair must write such a label as it was.</summary>
    private bool HasWrappedLength { get; init; }

    private int LengthField => HasWrappedLength ? Shape.DataLength - GroupShape.LengthLimit : Shape.DataLength;

    /// <summary>Whether the group is the only one of its stream, so that a second copy of it is a stream too.</summary>
    public bool IsWholeStream => Fields.IsFirst && Fields.IsLast;

    /// <summary>The data between the end of <paramref name="earlier"/> and this group, if they are of one stream.</summary>
    public long DistanceAfter(GroupLabel earlier) => Fields.DistanceFrom(earlier.Fields.Offset + earlier.Shape.DataLength);

    /// <summary>Whether its offset and previous tag make it the next group after <paramref name="earlier"/>.</summary>
    public bool Follows(GroupLabel earlier) =>
        !earlier.Fields.IsLast && !Fields.IsFirst && DistanceAfter(earlier) == 0 && Fields.ComesAfter(earlier.Tag);

    public bool Allows(int row) => Shape.IsAllowed && row < Shape.Rows && Fields.IsConsistent && Fields.Fill == 0;

    /// <summary>A tag covers the tag before it, and so all the stream's data up to the end of its group.</summary>
    /// <param name="previousTag">Null for a stream's first group.</param>
    /// <param name="rowHashes">The hashes of the data rows, as eight bytes each.</param>
    public static ulong TagFor(ulong? previousTag, ReadOnlySpan<byte> rowHashes)
    {
        Span<byte> message = stackalloc byte[sizeof(ulong) + rowHashes.Length];
        BinaryPrimitives.WriteUInt64BigEndian(message, previousTag ?? 0);
        rowHashes.CopyTo(message[sizeof(ulong)..]);
        return HashKernel.Compute(previousTag is null ? rowHashes : message) & TagMask;
    }

    public static bool IsIn(ReadOnlySpan<byte> body) =>
        body.Length >= ArchiveFrame.Overhead + GroupShape.CheckLength
        && new FrameFields(body).IsArchive
        && Crc32.HashToUInt32(body[..CrcAt]) == BinaryPrimitives.ReadUInt32BigEndian(body[CrcAt..]);

    /// <summary>Reads the label that <see cref="IsIn"/> has found.</summary>
    public static GroupLabel Read(ReadOnlySpan<byte> body, out int row)
    {
        row = body[RowAt];
        int rowData = body.Length - ArchiveFrame.Overhead - GroupShape.CheckLength;
        int dataRows = body[DataRowsAt];
        int dataLength = Unwrap((int)ReadNumber(body[LengthAt..TagAt]), room: dataRows * rowData);
        var shape = new GroupShape(dataRows, body[ParityRowsAt], rowData, dataLength);
        return new GroupLabel(new FrameFields(body), shape, ReadNumber(body[TagAt..CrcAt]))
        {
            HasWrappedLength = dataLength >= GroupShape.LengthLimit,
        };
    }

    public void Write(Span<byte> body, int row)
    {
        Fields.Write(body);
        WriteNumber(body[RowAt..DataRowsAt], row, "row");
        WriteNumber(body[DataRowsAt..ParityRowsAt], Shape.DataRows, "number of data rows");
        WriteNumber(body[ParityRowsAt..LengthAt], Shape.ParityRows, "number of parity rows");
        WriteNumber(body[LengthAt..TagAt], LengthField, "data length");
        WriteNumber(body[TagAt..CrcAt], (long)Tag, "tag");
        BinaryPrimitives.WriteUInt32BigEndian(body[CrcAt..], Crc32.HashToUInt32(body[..CrcAt]));
    }

    /// <summary>The check of a data row with this hash. It holds only for that row of this group.</summary>
    public ulong CheckFor(ulong hash, int row) => hash ^ (Tag << 8) ^ (uint)row;

    /// <summary>The hash that a data row's check was made from.</summary>
    public ulong HashIn(ulong check, int row) => CheckFor(check, row);

    /// <summary>Writes the check at the end of a data row.</summary>
    public void WriteCheck(Span<byte> content, int row) =>
        BinaryPrimitives.WriteUInt64BigEndian(
            content[Shape.RowData..], CheckFor(HashKernel.Compute(content[..Shape.RowData]), row));

    /// <summary>Whether a data row passes the check at its end.</summary>
    public bool Checks(ReadOnlySpan<byte> content, int row) =>
        CheckFor(HashKernel.Compute(content[..Shape.RowData]), row)
            == BinaryPrimitives.ReadUInt64BigEndian(content[Shape.RowData..]);

    /// <summary>
    /// Some old archives have groups that are too long for the length field. Their rows have room for the lost bit.
    /// </summary>
    private static int Unwrap(int lengthField, int room) =>
        lengthField + GroupShape.LengthLimit <= room ? lengthField + GroupShape.LengthLimit : lengthField;

    private static ulong ReadNumber(ReadOnlySpan<byte> bytes)
    {
        ulong value = 0;
        foreach (byte part in bytes)
        {
            value = (value << 8) | part;
        }

        return value;
    }

    private static void WriteNumber(Span<byte> bytes, long number, string name)
    {
        ulong value = BitField.Fit(number, 8 * bytes.Length, name);
        for (int index = bytes.Length - 1; index >= 0; index--, value >>= 8)
        {
            bytes[index] = (byte)value;
        }
    }
}
