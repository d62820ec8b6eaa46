using HammingStream.Formats.Framing;

namespace HammingStream.Formats.Framed;

/// <summary>The offset and the previous CRC that a stream's next frame has. The default is the start of a stream.</summary>
internal struct FrameChain
{
    private long _offset;
    private ushort _previous;
    private bool _hasStarted;

    /// <summary>Writes everything around the data in <paramref name="body"/>, and moves on past that frame.</summary>
    public void Seal(FrameBody body, int dataLength, bool isLast)
    {
        body.Seal(dataLength, isFirst: !_hasStarted, isLast, _offset, _previous);
        MovePast(body);
    }

    /// <summary>Moves on past a verified frame, unless it is not the next.</summary>
    public bool TryFollow(FrameBody body)
    {
        FrameFields fields = body.Fields;
        bool isInPlace = fields.IsFirst != _hasStarted && fields.DistanceFrom(_offset) == 0 && fields.Previous == _previous;
        if (!fields.IsWellFormed || !isInPlace)
        {
            return false;
        }

        MovePast(body);
        return true;
    }

    private void MovePast(FrameBody body)
    {
        _offset += body.DataLength;
        _previous = (ushort)body.Crc;
        _hasStarted = true;
    }
}
