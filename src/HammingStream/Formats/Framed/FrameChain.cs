using HammingStream.Formats.Framing;

namespace HammingStream.Formats.Framed;

/// <summary>Ties each frame of a stream to the one before. The default is the start of a stream.</summary>
internal struct FrameChain
{
    private FrameFields _lastFields;
    private ulong _lastCrc;
    private long _offset;
    private bool _hasStarted;

    /// <summary>Where the data starts in the block of the next frame to be sealed.</summary>
    public readonly int DataStart => FrameBody.Prefix + FrameFields.ShortLength + FrameFields.ExtraLength(Version);

    private readonly int Version => FrameFields.VersionToWrite(isFirst: !_hasStarted);

    /// <summary>The size of the next frame to be sealed, if it has this much data.</summary>
    public readonly int SizeFor(int dataLength) => dataLength + FrameFields.ExtraLength(Version);

    /// <summary>Writes everything around the data in <paramref name="body"/>, and moves on past that frame.</summary>
    public void Seal(FrameBody body, int dataLength, bool isLast)
    {
        int fill = body.Bytes.Length - FrameBody.Overhead - SizeFor(dataLength);
        body.Seal(new FrameFields(Version, isFirst: !_hasStarted, isLast, fill, _offset, _lastCrc));
        MovePast(body);
    }

    /// <summary>Moves on past a verified frame, unless it is not the next.</summary>
    public bool TryFollow(FrameBody body)
    {
        FrameFields fields = body.Fields;
        bool isNext = _hasStarted
            ? !fields.IsFirst && fields.ComesAfter(_lastCrc) && fields.CanComeAfter(_lastFields)
            : fields.IsFirst;
        if (!isNext || !fields.IsWellFormed || fields.DistanceFrom(_offset) != 0)
        {
            return false;
        }

        MovePast(body);
        return true;
    }

    private void MovePast(FrameBody body)
    {
        _lastFields = body.Fields;
        _lastCrc = body.Crc;
        _offset += body.DataLength;
        _hasStarted = true;
    }
}
