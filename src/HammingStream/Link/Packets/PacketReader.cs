namespace HammingStream.Link.Packets;

/// <summary>Finds packets in a line's bytes, corrects them, and hands them to a sink.</summary>
/// <remarks>
/// Every header is a candidate, and the search goes on while its body is awaited. So a false header, or a packet that
/// was cut short, never hides or delays the packets after it.
/// </remarks>
internal sealed class PacketReader(IPacketSink sink)
{
    private const int MostFlipsWhereDue = 3;
    private const int MostFlipsWhileHunting = 1;

    // When most of a block's 8 codewords seem to have a flip, its bytes are garbage, and the count means nothing.
    private const int MostFlipsInBlockOfNoise = 4;
    private const int BufferLength = 8 * PacketHeader.MaxPacketLength;

    private readonly byte[] _buffer = new byte[BufferLength];
    private readonly byte[] _corrected = new byte[PacketHeader.MaxCodedLength];
    private readonly List<Candidate> _awaited = [];

    // Positions count the bytes of the line.
    private long _bufferStart;
    private long _bufferEnd;
    private long _searchAt;
    private long _headerDueAt;

    // The last packet, if it was damaged. A header right after it shows that it had its full length.
    private DamagedPacket? _damaged;

    public void Read(ReadOnlySpan<byte> input)
    {
        while (!input.IsEmpty)
        {
            int count = Append(input);
            input = input[count..];
            CheckArrivedCandidates();
            Search();
        }
    }

    private int Append(ReadOnlySpan<byte> input)
    {
        if (_bufferEnd - _bufferStart == BufferLength)
        {
            // No candidate that is still awaited starts before this.
            long keepFrom = _bufferEnd - PacketHeader.MaxPacketLength;
            BytesFrom(keepFrom).CopyTo(_buffer);
            _bufferStart = keepFrom;
        }

        Span<byte> free = _buffer.AsSpan((int)(_bufferEnd - _bufferStart));
        int count = Math.Min(input.Length, free.Length);
        input[..count].CopyTo(free);
        _bufferEnd += count;
        return count;
    }

    private void Search()
    {
        while (_searchAt + PacketHeader.Length <= _bufferEnd)
        {
            long start = _searchAt++;
            bool isDue = start == _headerDueAt;
            int mostFlips = isDue ? MostFlipsWhereDue : MostFlipsWhileHunting;
            if (!PacketHeader.TryRead(BytesFrom(start), mostFlips, out PacketHeader header, out int flips))
            {
                continue;
            }

            if (isDue && _damaged is { } damaged)
            {
                sink.Measure(damaged.Length, damaged.Corrections, Verdict.Damaged);
            }

            _awaited.Add(new Candidate(start, header, flips));
            CheckArrivedCandidates();
        }
    }

    private void CheckArrivedCandidates()
    {
        for (int index = 0; index < _awaited.Count;)
        {
            Candidate candidate = _awaited[index];
            if (candidate.End > _bufferEnd)
            {
                index++;
                continue;
            }

            _awaited.RemoveAt(index);
            if (Check(candidate) == Verdict.Good)
            {
                // Whatever looked like a header inside a good packet was data.
                DropCandidates(index, candidate.End);
                _searchAt = Math.Max(_searchAt, candidate.End);
            }
        }
    }

    private void DropCandidates(int firstIndex, long end)
    {
        while (firstIndex < _awaited.Count && _awaited[firstIndex].Start < end)
        {
            _awaited.RemoveAt(firstIndex);
        }
    }

    private Verdict Check(Candidate candidate)
    {
        PacketHeader header = candidate.Header;
        ReadOnlySpan<byte> coded = BytesFrom(candidate.Start).Slice(PacketHeader.Length, header.CodedLength);
        coded.CopyTo(_corrected);
        Corrections corrections = BlockCode.Correct(header.Code, _corrected, header.BodyLength);
        corrections += new Corrections(Bits: candidate.HeaderFlips, Bytes: candidate.HeaderFlips);

        Verdict verdict = sink.Take(header, _corrected.AsSpan(0, header.BodyLength), coded[..header.BodyLength]);
        if (verdict == Verdict.Good)
        {
            sink.Measure(candidate.Length, corrections, verdict);
        }

        _headerDueAt = candidate.End;
        bool isGarbled = corrections.Bits > candidate.HeaderFlips + (MostFlipsInBlockOfNoise * header.BlockCount);
        _damaged = verdict == Verdict.Damaged ? new DamagedPacket(candidate.Length, isGarbled ? default : corrections) : null;
        return verdict;
    }

    private ReadOnlySpan<byte> BytesFrom(long position) =>
        _buffer.AsSpan((int)(position - _bufferStart), (int)(_bufferEnd - position));

    private readonly record struct Candidate(long Start, PacketHeader Header, int HeaderFlips)
    {
        public int Length { get; } = PacketHeader.Length + Header.CodedLength;

        public long End => Start + Length;
    }

    private readonly record struct DamagedPacket(int Length, Corrections Corrections);
}
