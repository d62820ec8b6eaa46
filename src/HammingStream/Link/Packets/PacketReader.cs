namespace HammingStream.Link.Packets;

/// <summary>Finds packets in a line's bytes, corrects them, and hands them to a _sink.</summary>
/// <remarks>
/// Every header is a candidate, and the search goes on while its body is awaited. So a false header, or a packet that
/// was cut short, never hides or delays the packets after it.
/// </remarks>
internal sealed class PacketReader
{
    private const int MostFlipsWhereDue = 3;
    private const int MostFlipsWhileHunting = 1;

    // When most of a block's 8 codewords seem to have a flip, its bytes are garbage, and the count means nothing.
    private const int MostFlipsInBlockOfNoise = 4;

    private readonly IPacketSink _sink;
    private readonly LineBuffer _line = new();
    private readonly StrayFilter _strays;
    private readonly byte[] _corrected = new byte[PacketHeader.MaxCodedLength];
    private readonly List<Candidate> _awaited = [];

    // Positions count the bytes of the line.
    private long _searchAt;
    private long _headerDueAt;

    // The last packet, if it was damaged. A header right after it shows that it had its full length.
    private DamagedPacket? _damaged;

    /// <param name="sink">Takes the packets.</param>
    /// <param name="takeStrayBytes">Takes the bytes that belong to no packet. They are valid only during the call.</param>
    public PacketReader(IPacketSink sink, Action<ReadOnlyMemory<byte>>? takeStrayBytes = null)
    {
        _sink = sink;
        _strays = new StrayFilter(_line, takeStrayBytes);
    }

    public long DamagedPackets => _strays.DamagedPackets;

    public long StrayBytes => _strays.StrayBytes;

    /// <summary>Whether some bytes may yet prove stray. If the line stays quiet, call <see cref="FlushStrayBytes"/>.</summary>
    public bool HoldsBytes => _strays.SettledTo < _line.End;

    public void Read(ReadOnlySpan<byte> input)
    {
        while (!input.IsEmpty)
        {
            int count = _line.Append(input);
            input = input[count..];
            CheckArrivedCandidates();
            Search();
            _strays.Settle(decidedTo: _awaited.Count > 0 ? _awaited[0].Start : _searchAt);
        }
    }

    /// <summary>Stops holding bytes back. A packet that is completed after this is still read.</summary>
    public void FlushStrayBytes()
    {
        foreach (Candidate candidate in _awaited)
        {
            if (candidate.Start >= _strays.SettledTo)
            {
                _strays.Add(new Claim(candidate.Start, candidate.End, Verdict.Damaged));
            }
        }

        _strays.Flush();
    }

    private void Search()
    {
        while (_searchAt < _line.End)
        {
            long start = _searchAt;
            bool isDue = start == _headerDueAt;
            int mostFlips = isDue ? MostFlipsWhereDue : MostFlipsWhileHunting;
            ReadOnlySpan<byte> bytes = _line.From(start);
            if (bytes.Length < PacketHeader.Length && PacketHeader.MayStartWith(bytes[0], mostFlips))
            {
                return;
            }

            _searchAt++;
            if (!PacketHeader.TryRead(bytes, mostFlips, out PacketHeader header, out int flips))
            {
                continue;
            }

            if (isDue && _damaged is { } damaged)
            {
                _sink.Measure(damaged.Length, damaged.Corrections, Verdict.Damaged);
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
            if (candidate.End > _line.End)
            {
                index++;
                continue;
            }

            _awaited.RemoveAt(index);
            if (Check(candidate) is Verdict.Good or Verdict.Echo)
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
        ReadOnlySpan<byte> coded = _line.From(candidate.Start).Slice(PacketHeader.Length, header.CodedLength);
        coded.CopyTo(_corrected);
        Corrections corrections = BlockCode.Correct(header.Code, _corrected, header.BodyLength);
        corrections += new Corrections(Bits: candidate.HeaderFlips, Bytes: candidate.HeaderFlips);

        Verdict verdict = _sink.Take(header, _corrected.AsSpan(0, header.BodyLength), coded[..header.BodyLength]);
        if (verdict == Verdict.Good)
        {
            _sink.Measure(candidate.Length, corrections, verdict);
        }

        _strays.Add(new Claim(candidate.Start, candidate.End, verdict));
        _headerDueAt = candidate.End;
        bool isGarbled = corrections.Bits > candidate.HeaderFlips + (MostFlipsInBlockOfNoise * header.BlockCount);
        _damaged = verdict == Verdict.Damaged ? new DamagedPacket(candidate.Length, isGarbled ? default : corrections) : null;
        return verdict;
    }

    private readonly record struct Candidate(long Start, PacketHeader Header, int HeaderFlips)
    {
        public int Length { get; } = PacketHeader.Length + Header.CodedLength;

        public long End => Start + Length;
    }

    private readonly record struct DamagedPacket(int Length, Corrections Corrections);
}
