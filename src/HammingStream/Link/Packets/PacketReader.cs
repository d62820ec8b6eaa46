using System.Buffers;

namespace HammingStream.Link.Packets;

/// <summary>Finds packets in a line's bytes, corrects them, and hands them to a sink.</summary>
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

    // A packet that ends further than this from its place has met with something worse than slips.
    private const int MostBytesSlipped = 16;
    private const int MostSlipsInferred = 4;

    // Headers can be packed so that their bodies overlap. Each byte goes through no more failed Reed–Solomon decodings.
    private const int MostDecodingsOfByte = 4;

    private readonly IPacketSink _sink;
    private readonly LineBuffer _line = new();
    private readonly StrayFilter _strays;
    private readonly WordCode _wordCode = new();
    private readonly byte[] _corrected = new byte[PacketHeader.MaxCodedLength];
    private readonly List<Candidate> _awaited = [];

    // Positions count the bytes of the line.
    private long _searchAt;
    private long _headerDueAt;

    // How far the line must get to pay for the decodings that have failed. It may be up to a packet ahead.
    private long _decodingPaidAt;

    // The last packet, if it was damaged. Where the next header lies shows whether it slipped.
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
            int mostFlips = start == _headerDueAt ? MostFlipsWhereDue : MostFlipsWhileHunting;
            OperationStatus status = PacketHeader.Read(_line.From(start), mostFlips, out PacketHeader header, out int flips);
            if (status == OperationStatus.NeedMoreData)
            {
                return;
            }

            _searchAt++;
            if (status == OperationStatus.Done)
            {
                MeasureDamaged(nextHeaderAt: start);
                if (flips == 0)
                {
                    NoteHeaderInside(start);
                }

                _awaited.Add(new Candidate(start, header, flips));
                CheckArrivedCandidates();
            }
        }
    }

    private void NoteHeaderInside(long start)
    {
        for (int index = 0; index < _awaited.Count; index++)
        {
            if (start < _awaited[index].End - MostBytesSlipped)
            {
                _awaited[index] = _awaited[index] with { SeemsCutShort = true };
            }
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
            Claim claim = Check(candidate);
            _strays.Add(claim);
            _headerDueAt = claim.End;
            if (claim.IsVerified)
            {
                // Whatever looked like a header inside it was data. But a slip before its last mark may have gone unseen.
                long sureEnd = claim.End - (candidate.Header.Coding.HasMarks ? Marks.MostDropped : 0);
                DropCandidates(index, sureEnd);
                _searchAt = Math.Max(_searchAt, Math.Min(sureEnd, _line.End));
            }
            else if (index < _awaited.Count)
            {
                // If it lost bytes, the next header has been found already.
                MeasureDamaged(nextHeaderAt: _awaited[^1].Start);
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

    private Claim Check(Candidate candidate)
    {
        PacketHeader header = candidate.Header;
        ReadOnlySpan<byte> coded = _line.From(candidate.Start).Slice(PacketHeader.Length, header.CodedLength);
        Span<byte> body = _corrected.AsSpan(0, header.BodyLength);
        _damaged = null;
        if (!header.Coding.IsReedSolomon)
        {
            coded.CopyTo(_corrected);
            Corrections corrections = BlockCode.Correct(header.Code, _corrected, header.BodyLength);
            Verdict verdict = _sink.Take(header, body, uncorrected: coded[..header.BodyLength]);
            bool isGarbled = verdict != Verdict.Good && corrections.Bits > MostFlipsInBlockOfNoise * header.BlockCount;
            return Conclude(candidate, candidate.End, verdict, isGarbled ? default : corrections);
        }

        if (_decodingPaidAt > candidate.End + PacketHeader.MaxPacketLength)
        {
            return new Claim(candidate.Start, candidate.End, Verdict.Damaged);
        }

        Corrections found = _wordCode.Decode(header, coded[PacketHeader.ExtensionLength..], _corrected, out int shift);
        Claim claim = Conclude(candidate, candidate.End + shift, _sink.Take(header, body, uncorrected: body), found);
        int cost = claim.IsVerified ? 0 : candidate.Length / MostDecodingsOfByte;
        _decodingPaidAt = Math.Max(_decodingPaidAt, candidate.End) + cost;
        return claim;
    }

    private Claim Conclude(Candidate candidate, long end, Verdict verdict, Corrections corrections)
    {
        corrections += new Corrections(Bits: candidate.HeaderFlips, Bytes: candidate.HeaderFlips);
        if (verdict == Verdict.Good)
        {
            _sink.Measure(candidate.Length, corrections, verdict);
        }
        else if (verdict == Verdict.Damaged && !candidate.SeemsCutShort)
        {
            _damaged = new DamagedPacket(candidate.Length, end, corrections);
        }

        return new Claim(candidate.Start, end, verdict);
    }

    private void MeasureDamaged(long nextHeaderAt)
    {
        if (_damaged is not { } damaged || nextHeaderAt < damaged.End - MostBytesSlipped)
        {
            return;
        }

        _damaged = null;
        if (nextHeaderAt == damaged.End)
        {
            _sink.Measure(damaged.Length, damaged.Corrections, Verdict.Damaged);
        }
        else if (nextHeaderAt <= damaged.End + MostBytesSlipped)
        {
            // After a slip that no mark showed, every byte seems wrong. A slip is mostly of one byte, or else of many.
            int slips = damaged.Corrections.Slips + (int)Math.Min(Math.Abs(nextHeaderAt - damaged.End), MostSlipsInferred);
            _sink.Measure(damaged.Length, new Corrections(Bits: 0, Bytes: 0, slips), Verdict.Damaged);
        }
    }

    private readonly record struct Candidate(long Start, PacketHeader Header, int HeaderFlips)
    {
        public int Length { get; } = PacketHeader.Length + Header.CodedLength;

        public long End => Start + Length;

        /// <summary>Whether another header lies well inside it. If it is then damaged, that says nothing of the noise.</summary>
        public bool SeemsCutShort { get; init; }
    }

    private readonly record struct DamagedPacket(int Length, long End, Corrections Corrections);
}
