using HammingStream.Formats.Archive.Encoding;
using HammingStream.Formats.Framing;

namespace HammingStream.Formats.Archive;

/// <summary>
/// Encodes the Archive format incrementally. A group is sent once a whole group's worth waits behind it, so the last
/// can take in the rest and is never a stub. A pause sends nothing, so the output depends on the data alone.
/// </summary>
internal sealed class ArchiveEncoder(int parityPercent) : Transcoder
{
    private readonly GroupBuffer _buffer = new(GroupShape.UsualDataLength(parityPercent));
    private readonly GroupWriter _group = new();
    private readonly FrameOutput _output = new();
    private long _offset;
    private bool _ended;

    /// <summary>The length of the whole archive, which is cut into groups as <see cref="Run"/> does it.</summary>
    public static long EncodedLength(long dataLength, int parityPercent)
    {
        int usualLength = GroupShape.UsualDataLength(parityPercent);
        long usualGroups = Math.Max(0, (dataLength / usualLength) - 1);
        if (dataLength - (usualGroups * usualLength) >= GroupShape.LengthLimit)
        {
            usualGroups++;
        }

        int lastLength = (int)(dataLength - (usualGroups * usualLength));
        return (usualGroups * GroupShape.For(usualLength, parityPercent).WireLength)
            + GroupShape.For(lastLength, parityPercent).WireLength;
    }

    public override int SuggestInputSize(int outputLength) => MaxBatch;

    public override int SuggestOutputSize(int inputLength, InputState input)
    {
        int frameLength = _group.Label.Shape.FrameLength;
        return _group.HasFrames ? frameLength * Math.Clamp(MaxBatch / frameLength, 1, _group.Label.Shape.Rows) : 0;
    }

    public override void Dispose()
    {
        _buffer.Release();
        _group.Release();
        _output.Release();
        base.Dispose();
    }

    protected override TranscodeStatus Run(ref ReadOnlySpan<byte> source, ref Span<byte> destination, InputState input)
    {
        while (TryWriteFrames(ref destination))
        {
            if (_ended && source.IsEmpty)
            {
                return input == InputState.Ended ? TranscodeStatus.Done : TranscodeStatus.NeedInput;
            }

            if (_ended)
            {
                BeginAnotherStream();
            }

            source = source[_buffer.Take(source)..];
            bool isTooLongForLastGroup = input == InputState.Ended && _buffer.Length >= GroupShape.LengthLimit;
            if (_buffer.IsFull || isTooLongForLastGroup)
            {
                BeginUsualGroup();
            }
            else if (input == InputState.Ended)
            {
                BeginLastGroup();
            }
            else
            {
                return TranscodeStatus.NeedInput;
            }
        }

        return TranscodeStatus.OutputFull;
    }

    private bool TryWriteFrames(ref Span<byte> destination)
    {
        int room = destination.Length;
        while (_output.TryDrain(ref destination))
        {
            if (!_group.HasFrames)
            {
                return true;
            }

            int frameLength = _group.Label.Shape.FrameLength;
            if (destination.IsEmpty || FrameOutput.IsBetterLeftForNextCall(frameLength, destination.Length, room))
            {
                return false;
            }

            _group.WriteNext(_output.Reserve(frameLength, ref destination));
        }

        return false;
    }

    private void BeginUsualGroup()
    {
        // Nothing is taken into the buffer until the group's frames have been written.
        Memory<byte> data = _buffer.Oldest;
        _buffer.DropOldest();
        Begin(data, GroupShape.For(data.Length, parityPercent));
    }

    private void BeginLastGroup()
    {
        _ended = true;
        GroupShape shape = GroupShape.For(_buffer.Length, parityPercent);
        Begin(_buffer.All(shape.DataRows * shape.RowData), shape);
    }

    private void Begin(Memory<byte> data, GroupShape shape)
    {
        bool isFirst = _offset == 0;
        ulong previous = isFirst ? 0 : _group.Label.Tag;
        var fields = new FrameFields(FrameFields.ArchiveVersion, isFirst, isLast: _ended, fill: 0, _offset, previous);
        _group.Begin(data, shape, fields);
        _offset += shape.DataLength;
    }

    /// <summary>The source has gone on after its end. Streams that follow each other decode as one.</summary>
    private void BeginAnotherStream()
    {
        _buffer.Release();
        _ended = false;
        _offset = 0;
    }
}
