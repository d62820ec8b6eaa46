using HammingStream.Formats.Framing;

namespace HammingStream.Formats.Framed;

/// <summary>
/// Encodes the Framed format incrementally. A full frame waits until half a frame follows it, because until then a
/// flush or the end could still move its cut.
/// </summary>
internal sealed class FramedEncoder(int frameSize) : Transcoder
{
    // This leaves room for the longest fields. A first frame's block starts a little later.
    private const int DataStart = FrameBody.Skew + FrameBody.Prefix + FrameFields.LongLength;

    private readonly FrameOutput _output = new();

    // Each holds a block after its skew, with the data in place. The second is used only while the first is full.
    private ByteQueue _current = new();
    private ByteQueue _following = new();

    private FrameChain _chain;
    private bool _ended;

    private FrameCuts Cuts => new(frameSize);

    public override int SuggestInputSize(int outputLength) => frameSize * Math.Max(1, Batch(outputLength) / frameSize);

    public override int SuggestOutputSize(int inputLength, InputState input)
    {
        long pending = (long)DataLength(_current) + DataLength(_following) + inputLength;
        if (input == InputState.Continues && pending < frameSize + Cuts.HalfFrame)
        {
            return 1;
        }

        int size = (int)Math.Min(pending, frameSize) + FrameFields.ExtraLength(FrameFields.LongVersion);
        int frame = FrameLayout.WireLength(size);
        return frame * (int)Math.Clamp((pending + frameSize - 1) / frameSize, 1, Math.Max(1, MaxBatch / frame));
    }

    public override void Dispose()
    {
        ReleaseBuffers();
        base.Dispose();
    }

    protected override TranscodeStatus Run(ref ReadOnlySpan<byte> source, ref Span<byte> destination, InputState input)
    {
        int room = destination.Length;
        while (true)
        {
            if (!_output.TryDrain(ref destination))
            {
                return TranscodeStatus.OutputFull;
            }

            if (_ended && source.IsEmpty)
            {
                return input == InputState.Ended ? TranscodeStatus.Done : TranscodeStatus.NeedInput;
            }

            if (_ended)
            {
                BeginAnotherStream();
            }

            Take(_current, ref source, frameSize - DataLength(_current));
            int length = DataLength(_current);
            if (DataLength(_following) + (long)source.Length < Cuts.HalfFrame)
            {
                Take(_following, ref source, source.Length);
                if (input == InputState.Continues)
                {
                    return TranscodeStatus.NeedInput;
                }

                if (input == InputState.Paused && length == 0)
                {
                    ReleaseBuffers();
                    return TranscodeStatus.NeedInput;
                }

                length = Cuts.First(length + DataLength(_following));
            }

            int wireLength = FrameLayout.WireLength(_chain.SizeFor(length));
            if (FrameOutput.IsBetterLeftForNextCall(wireLength, destination.Length, room))
            {
                return TranscodeStatus.OutputFull;
            }

            _ended = input == InputState.Ended && source.IsEmpty && _following.IsEmpty;
            Emit(length, ref destination);
        }
    }

    private static int DataLength(ByteQueue block) => Math.Max(0, block.Length - DataStart);

    private static void Take(ByteQueue block, ref ReadOnlySpan<byte> source, int limit)
    {
        int count = Math.Min(source.Length, limit);
        if (count > 0)
        {
            block.Extend(count + (block.IsEmpty ? DataStart : 0));
            source[..count].CopyTo(block.Span[^count..]);
            source = source[count..];
        }
    }

    /// <summary>The source has gone on after its end. Streams that follow each other decode as one.</summary>
    private void BeginAnotherStream()
    {
        _ended = false;
        _chain = default;
    }

    private void ReleaseBuffers()
    {
        _output.Release();
        _current.Release();
        _following.Release();
    }

    /// <summary>Sends the first <paramref name="length"/> bytes of the current block as a frame, and moves on to the following one.</summary>
    private void Emit(int length, ref Span<byte> destination)
    {
        int surplus = DataLength(_current) - length;
        if (surplus > 0)
        {
            _following.Extend(surplus);
            Span<byte> data = _following.Span[DataStart..];
            data[..^surplus].CopyTo(data[surplus..]);
            _current.Span[^surplus..].CopyTo(data);
            _current.Truncate(_current.Length - surplus);
        }

        int blockStart = DataStart - _chain.DataStart;
        int blockLength = FrameBody.BlockLength(FrameLayout.PlaneLength(_chain.SizeFor(length)));
        _current.Extend(blockStart + blockLength - _current.Length);
        var body = new FrameBody(_current.Span[blockStart..]);
        _chain.Seal(body, length, isLast: _ended);
        FrameLayout.Write(body, _output.Reserve(body.WireLength, ref destination));

        _current.Clear();
        if (!_following.IsEmpty)
        {
            (_current, _following) = (_following, _current);
        }
    }
}
